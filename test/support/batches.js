import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readResults } from '../../src/experiment/results.js';
import { anyHighs, example, scratch } from './tools.js';

/** An experiment in a new folder. What it leaves out makes one quick run. */
export function writeExperiment(experiment) {
  const folder = scratch();
  const file = join(folder, 'experiment.json');
  const rewrite = (changed) =>
    writeFileSync(
      file,
      JSON.stringify({ communities: [example], variants: ['dual'], solvers: [anyHighs.name], ...changed }),
    );
  rewrite(experiment);
  return { file, out: join(folder, 'out'), rewrite };
}

export function filesIn(folder) {
  return readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), 'utf8')]);
}

/** The results of a batch's runs, with estimates for the sampled ones, in the order of their keys. */
export function storedResults(out) {
  return readResults(out)
    .entries.flatMap(({ result }) => result ?? [])
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}
