// Prints the table of docs/performance.md. Arguments pick parts, as in `npm run bench -- loop writing`.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeHost } from '../dist/lib/experiment/host.js';
import { fairswarm } from './measure.js';

const all = readdirSync(join(import.meta.dirname, 'parts')).map((file) => file.replace(/\.js$/, ''));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
if (!wanted.every((name) => all.includes(name))) {
  console.error(`The parts are ${all.join(', ')}.`);
  process.exit(2);
}

const { cpu, cores, system, node } = describeHost();
console.log(`${cpu}, ${cores} cores, ${system}, Node ${node}\n\n| What | Measured | Target |\n| --- | --- | --- |`);
const folder = mkdtempSync(join(tmpdir(), 'fairswarm-bench-'));
process.chdir(folder);
try {
  await fairswarm(['generate', '--paper', '--out', 'networks']);
  for (const name of wanted) await (await import(`./parts/${name}.js`)).default();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
