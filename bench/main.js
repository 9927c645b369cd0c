// Prints the tables of docs/performance.md. Arguments pick parts, as in `npm run bench -- loop writing`.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeHost } from '../dist/lib/experiment/host.js';
import { fairswarm, figure } from './measure.js';

const ALL = readdirSync(join(import.meta.dirname, 'parts')).map((file) => file.replace(/\.js$/, ''));
/** The parts that the name `scale` stands for. */
const SCALE = ['chains', 'heavy', 'small', 'csv', 'overhead', 'jobs', 'report'];

const names = process.argv.slice(2);
const wanted = names.length > 0 ? names.flatMap((name) => (name === 'scale' ? SCALE : name)) : ALL;
if (!wanted.every((name) => ALL.includes(name))) {
  console.error(`The parts are ${ALL.join(', ')}. The name scale stands for ${SCALE.join(', ')}.`);
  process.exit(2);
}

const { cpu, cores, system, node } = describeHost();
console.log(`${cpu}, ${cores} cores, ${system}, Node ${node}\n\n| What | Measured | Target |\n| --- | --- | --- |`);
const folder = mkdtempSync(join(tmpdir(), 'fairswarm-bench-'));
process.chdir(folder);
try {
  await fairswarm(['generate', '--paper', '--out', 'networks']);
  for (const name of wanted) {
    const began = performance.now();
    try {
      await (await import(`./parts/${name}.js`)).default();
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
