import { cbc } from './cbc.js';
import { cplex } from './cplex.js';
import { glpk } from './glpk.js';
import { gurobi } from './gurobi.js';
import { highs } from './highs.js';
import { nl } from './nl.js';
import { scip } from './scip.js';
import type { Adapter, AdapterName } from '../types.js';
import { addressSpaceLimit } from '../usage.js';

/** Node reserves 10 GiB of addresses for WebAssembly, beside its own, unless it is told to check each access instead. */
const WASM_ADDRESS_SPACE = 16 * 2 ** 30;
const BOUNDS_CHECKS = '--disable-wasm-trap-handler';

/** The embedded solver's program takes the native one's arguments and writes its files, whatever its version. */
const embedded: Adapter = {
  ...highs,
  versions: undefined,
  environment(env) {
    if (addressSpaceLimit() >= WASM_ADDRESS_SPACE || !process.allowedNodeEnvironmentFlags.has(BOUNDS_CHECKS))
      return env;
    return { ...env, NODE_OPTIONS: [env.NODE_OPTIONS, BOUNDS_CHECKS].join(' ').trim() };
  },
};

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
