// Prints the tables of docs/performance.md. Arguments pick parts, as in `npm run bench -- loop writing`.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { describeHost } from '../dist/lib/experiment/host.js';
import { fairswarm, figure } from './measure.js';
import { RELEASE, releaseFrom } from './release.js';

const ALL = readdirSync(join(import.meta.dirname, 'parts')).map((file) => file.replace(/\.js$/, ''));
/** The parts that the name `scale` stands for. */
const SCALE = ['chains', 'heavy', 'small', 'csv', 'overhead', 'jobs', 'report'];

const { values, positionals } = parseArgs({ options: { release: { type: 'string' } }, strict: false });
const wanted = positionals.length > 0 ? positionals.flatMap((name) => (name === 'scale' ? SCALE : name)) : ALL;
const { release: checkout, ...unknown } = values;
if (!wanted.every((name) => ALL.includes(name)) || checkout === true || Object.keys(unknown).length > 0) {
  console.error(`The parts are ${ALL.join(', ')}. The name scale stands for ${SCALE.join(', ')}.`);
  console.error(`--release FOLDER names a built checkout of ${RELEASE}; without it, one is built from git.`);
  process.exit(2);
}
const release = releaseFrom(checkout && resolve(checkout));

const { cpu, cores, system, node } = describeHost();
console.log(`${cpu}, ${cores} cores, ${system}, Node ${node}\n\n| What | Measured | Target |\n| --- | --- | --- |`);
const folder = mkdtempSync(join(tmpdir(), 'fairswarm-bench-'));
process.chdir(folder);
try {
  await fairswarm(['generate', '--paper', '--out', 'networks']);
  for (const name of wanted) {
    const began = performance.now();
    try {
      await (await import(`./parts/${name}.js`)).default({ release });
      console.error(`${name} took ${figure((performance.now() - began) / 1000)} s`);
    } catch (error) {
      // The other parts are still worth their minutes.
      console.error(`${name} failed: ${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
