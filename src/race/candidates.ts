import * as z from 'zod';
import { adapters } from '../solvers/adapters/index.js';
import { optionsSchema } from '../solvers/config.js';
import { splitName } from '../solvers/find.js';
import { CALL_KINDS, type Solver, type SolverOptions } from '../solvers/types.js';
import { throwProblems } from '../support/errors.js';
import { readInput } from '../support/input.js';
import { parseJson } from '../support/json.js';
import { fileKeys, list, strict, validate } from '../support/schema.js';

const candidateSchema = strict({
  kinds: list(z.enum(CALL_KINDS), 1),
  options: optionsSchema.refine((options) => Object.keys(options).length > 0, 'must not be empty'),
  description: z.string().optional(),
});

const fileSchema = strict({ ...fileKeys(1), solvers: z.record(z.string(), list(candidateSchema)) });

export type Candidate = z.infer<typeof candidateSchema>;

/** Those that a file lists under the solver's name or its adapter's. The embedded HiGHS also gets those of `highs`. */
export async function readCandidates(file: string, solver: Solver): Promise<Candidate[]> {
  const input = await readInput(file);
  const { solvers } = validate(fileSchema, parseJson(input), input.source);
  const names = [splitName(solver.name).base, solver.adapter, solver.adapter.replace('-wasm', '')];
  const candidates = Object.entries(solvers).flatMap(([name, listed]) => (names.includes(name) ? listed : []));
  const unfair = candidates
    .flatMap(({ options }) => Object.keys(options))
    .filter((name) => solver.tightOnly?.includes(name) || /thread|toler/i.test(name));
  throwProblems(
    input.source,
    unfair.map((name) => `${name}: tuning may change neither tolerances nor threads`),
  );
  return candidates;
}

/**
 * The MIPs of a race end at their root, so it says nothing of a search. Options for a MIP therefore stop after the root,
 * and `callSolver` hands what is unsolved to stock.
 */
export function atRootOnly(candidate: Candidate, { adapter }: Solver): Candidate {
  const { nodeLimit } = adapters[adapter];
  return nodeLimit ? { ...candidate, options: { [nodeLimit.option]: 1, ...candidate.options } } : candidate;
}

/** As `compare` takes them. */
export function describeOptions(options: SolverOptions): string {
  return (
    Object.entries(options)
      .map(([name, value]) => `${name}=${value}`)
      .join(':') || 'stock'
  );
}
