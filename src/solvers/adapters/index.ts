import { cbc } from './cbc.js';
import { cplex } from './cplex.js';
import { glpk } from './glpk.js';
import { gurobi } from './gurobi.js';
import { highs } from './highs.js';
import { nl } from './nl.js';
import { scip } from './scip.js';
import type { Adapter, AdapterName } from '../types.js';

/** The embedded solver's program takes the native one's arguments and writes its files, whatever its version. */
const embedded: Adapter = { ...highs, versions: undefined };

export const adapters: Record<AdapterName, Adapter> = {
  highs,
  'highs-wasm': embedded,
  cbc,
  scip,
  glpk,
  nl,
  gurobi,
  cplex,
};
