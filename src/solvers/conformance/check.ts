import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { SolverFormat } from '../../formats/kinds.js';
import type { Model } from '../../model/types.js';
import { WorkError } from '../../support/errors.js';
import { temporaryFolder } from '../../support/space.js';
import { loadTemplates } from '../../support/templates.js';
import { lastLines, shellWord } from '../../support/words.js';
import { type Call, callSolver, type Solution } from '../call.js';
import type { Solver } from '../types.js';
import { type Bench, type Case, CASES, isToldLimit, SECOND } from './cases.js';
import { endless } from './models.js';

export interface CaseResult {
  name: string;
  outcome: 'works' | 'absent' | 'fails' | 'not tried';
  detail: string;
  /** Of the call that failed. Its script stands for the command, whose variables may hold a licence key. */
  command?: string;
  logEnd?: string;
}

type Made = Solution & { folder: string };

export interface CheckOptions {
  format?: SolverFormat;
  signal?: AbortSignal;
}

/** No case but those about limits comes near this. It ends a solver that waits for a licence. */
const PATIENCE = 30;

/** Runs the conformance cases on a solver. The files stay when one fails. */
export async function checkSolver(solver: Solver, options: CheckOptions = {}): Promise<CaseResult[]> {
  const { format = solver.format, signal } = options;
  const [root, render] = [temporaryFolder(), loadTemplates()];
  // A solver that is told the limit gets time to start on a busy machine.
  const graceSeconds = isToldLimit(solver) ? 10 : SECOND;
  let calls = 0;
  let last: Made | undefined;
  let long: Made | undefined;
  async function call(model: Model, more?: Partial<Call>): Promise<Made> {
    const folder = join(root, String(++calls));
    const limits = { seconds: PATIENCE, graceSeconds };
    return (last = {
      folder,
      ...(await callSolver({ solver, model, format, folder, render, signal, ...limits, ...more })),
    });
  }
  const bench: Bench = { solver, call, long: async () => (last = long ??= await call(endless(), { seconds: SECOND })) };

  async function attempt({ name, needs, run }: Case): Promise<CaseResult> {
    if (needs && !solver.capabilities[needs])
      return { name, outcome: 'absent', detail: solver.lacks?.[needs] ?? `its entry has capabilities.${needs} off` };
    try {
      return { name, ...(await run(bench)) };
    } catch (error) {
      if (!(error instanceof WorkError)) throw error;
      const way = needs ? `; to do without, set capabilities.${needs} to false` : '';
      return {
        name,
        outcome: 'fails',
        detail: error.message + way,
        command: `sh ${shellWord(join(last?.folder ?? root, 'command.sh'))}`,
        logEnd: lastLines(last?.log ?? ''),
      };
    }
  }

  const results: CaseResult[] = [];
  try {
    for (const one of CASES) {
      // One fault, such as a missing licence, should not be told ten times.
      if (results.at(0)?.outcome === 'fails') {
        results.push({ name: one.name, outcome: 'not tried', detail: '' });
        continue;
      }
      const first = await attempt(one);
      const again = first.outcome === 'fails' && one.timed;
      if (again) long = undefined;
      results.push(again ? await attempt(one) : first);
    }
    return results;
  } finally {
    if (signal?.aborted || results.every(({ outcome }) => outcome !== 'fails'))
      rmSync(root, { recursive: true, force: true });
  }
}
