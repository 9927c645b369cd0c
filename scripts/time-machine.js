// Times one fixed MIP on this machine, and adds a row to data/comparison/machines.csv. Virtual machines with the same
// hardware differ in speed, so this is run before each part of the comparison: node scripts/time-machine.js PART
import { appendFileSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { median } from '../dist/lib/analysis/statistics.js';
import { describeHost } from '../dist/lib/experiment/host.js';
import { emit, generate, solveModel } from '../dist/lib/index.js';
import { temporaryFolder } from '../dist/lib/support/space.js';

const TRIES = 5;
const table = join(import.meta.dirname, '..', 'data', 'comparison', 'machines.csv');

async function timeFixedModel() {
  const folder = temporaryFolder();
  try {
    const community = generate({ kind: 'oversupply', users: 100, torrents: 100, seed: 1 });
    const [file] = await emit(community, { step: 'select', variant: '3', format: 'lp', out: join(folder, 'model.lp') });
    const seconds = [];
    while (seconds.length < TRIES) {
      const solution = await solveModel(file, { solver: 'highs' });
      if (solution.status !== 'optimal') throw new Error(`HiGHS gave no optimum: ${solution.said}`);
      seconds.push(solution.seconds);
    }
    return median(seconds);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [part] = process.argv.slice(2);
if (part) {
  const { cpu, cores } = describeHost();
  const row = { time: new Date().toISOString(), part, cpu, cores, seconds: await timeFixedModel() };
  mkdirSync(dirname(table), { recursive: true });
  appendFileSync(table, stringify([row], { header: !existsSync(table) }));
  console.log(`${row.seconds} s`);
} else {
  console.error('Name the part of the comparison, as in: node scripts/time-machine.js whole');
  process.exitCode = 2;
}
