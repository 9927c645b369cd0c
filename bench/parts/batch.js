import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { runsOf } from '../../dist/lib/experiment/order.js';
import { readPlan } from '../../dist/lib/experiment/store.js';
import { fairswarm, figure, row } from '../measure.js';
import { twoJobs } from './jobs.js';

export default async function batch() {
  await twoJobs('oversupply-100-100', 4);

  const run = (out, ...more) => fairswarm(['batch', 'batch.json', '--out', out, ...more]);
  const communities = [{ kind: 'balanced', users: 100, torrents: 50, seed: Array.from({ length: 250 }, (_, i) => i) }];
  writeFileSync(
    'batch.json',
    JSON.stringify({ communities, variants: ['ref', '1', '2', '3'], solvers: ['cbc', 'highs-wasm'], repeats: 10 }),
  );
  const planning = await run('many', '--dry-run');
  await run('many', '--shard', '1/20000');
  // One real result stands in for all 20,000.
  const stored = JSON.parse(readFileSync(`many/results/${readdirSync('many/results')[0]}`, 'utf8'));
  for (const { key } of runsOf(readPlan('many')))
    writeFileSync(`many/results/${key}.json`, JSON.stringify({ ...stored, key }, null, 2));
  const status = await fairswarm(['status', 'many', '--json']);
  const what = `planning, and \`status\`, of ${JSON.parse(status.stdout).counts.solved} finished runs`;
  row(
    what,
    `${figure(planning.seconds)} s and ${figure(status.seconds)} s`,
    'a few seconds',
    Math.max(planning.seconds, status.seconds) < 5,
  );
}
