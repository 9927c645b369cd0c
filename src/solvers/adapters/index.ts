import { cbc } from './cbc.js';
import { glpk } from './glpk.js';
import { highs } from './highs.js';
import { scip } from './scip.js';
import type { Adapter, AdapterName } from '../types.js';

/** The embedded solver's program takes the native one's arguments and writes its files. */
export const adapters: Record<AdapterName, Adapter> = { highs, 'highs-wasm': highs, cbc, scip, glpk };
