import { join, resolve } from 'node:path';
import { type BatchOptions, runBatch } from '../experiment/batch.js';
import { readResults } from '../experiment/results.js';
import { absenceOf } from '../run/pairing.js';
import { loadSolverConfig, ownConfigFile, packagedConfigFile } from '../solvers/config.js';
import { entryOf, findSolver, isFound } from '../solvers/find.js';
import { distinct } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { hashOf } from '../support/hash.js';
import { packagePath } from '../support/package.js';
import { inTemporaryFolder } from '../support/space.js';
import { counted } from '../support/words.js';
import { type Agreement, agreementOf } from './agreement.js';
import { partOf } from './part.js';

/** The archive that is reproduced unless another is named. */
export const PUBLISHED = packagePath('data', 'comparison');

export interface ReproduceOptions extends Pick<BatchOptions, 'signal' | 'onProgress' | 'onWarning'> {
  /** A batch or an archive with sampled runs of `ref` or 3. Default: the published results. */
  against?: string;
  /** Keeps the batch, and resumes from it. Default: a temporary folder. */
  out?: string;
  /** Default 1, since solvers side by side disturb each other. */
  jobs?: number;
  solverConfig?: string;
}

/** Makes a fixed part of the published calls again, as an ordinary batch, and compares the ratios of their times. */
export async function reproduce(options: ReproduceOptions = {}): Promise<Agreement> {
  const { against = PUBLISHED, jobs = 1, signal, onProgress, onWarning } = options;
  const { runs, parts } = partOf(readResults(against, onWarning));
  if (runs.length === 0)
    throw new InputError(
      `${against}: nothing to reproduce. That needs sampled runs of ref or 3 on highs, cbc or scip, on a generated community that takes a few minutes at most`,
    );
  const solverConfig = options.solverConfig && resolve(options.solverConfig);
  const changes = await checkSolvers(distinct(runs.map(({ solver }) => solver)).sort(), solverConfig);
  return inTemporaryFolder(async (folder) => {
    const [experiment, out] = [join(folder, 'reproduce.json'), options.out ?? join(folder, 'batch')];
    writeText(experiment, JSON.stringify({ parts, solverConfig }));
    const { counts, made } = await runBatch(experiment, { out, jobs, signal, onProgress, onWarning });
    if (made < counts.total)
      onWarning?.(`${out} already had ${counted(counts.total - made, 'run')}. To time all anew, name another folder.`);
    const agreement = agreementOf(readResults(out), runs, true);
    return { ...agreement, causes: [...changes, ...agreement.causes] };
  });
}

/**
 * Refuses at once if a solver is missing. Otherwise names those that the user's configuration changes, since results
 * record neither a solver's arguments nor its variables.
 */
async function checkSolvers(names: readonly string[], file?: string): Promise<string[]> {
  // The batch gives the warnings.
  const own = await loadSolverConfig(file, { onWarning: () => undefined });
  const packaged = await loadSolverConfig(packagedConfigFile());
  const solvers = await Promise.all(names.map((name) => findSolver(entryOf(own, name))));
  const absences = solvers.flatMap((solver) => (isFound(solver) ? [] : absenceOf(solver)));
  if (absences.length > 0) throw new InputError(absences.join('\n'));
  const changed = names.filter((name) => hashOf(entryOf(own, name)) !== hashOf(entryOf(packaged, name)));
  return changed.length > 0
    ? [`Your solver configuration: ${file ?? ownConfigFile()} changes ${changed.join(', ')}.`]
    : [];
}
