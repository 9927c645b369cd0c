import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { example, scratch } from './tools.js';

/** An experiment in a new folder. What it leaves out makes one quick run. */
export function writeExperiment(experiment) {
  const folder = scratch();
  const file = join(folder, 'experiment.json');
  const rewrite = (changed) =>
    writeFileSync(
      file,
      JSON.stringify({ communities: [example], variants: ['dual'], solvers: ['highs-wasm'], ...changed }),
    );
  rewrite(experiment);
  return { file, out: join(folder, 'out'), rewrite };
}

export function filesIn(folder) {
  return readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), 'utf8')]);
}

export function storedResults(out) {
  return filesIn(join(out, 'results')).map(([, text]) => JSON.parse(text));
}
