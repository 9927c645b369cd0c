import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { runsOf } from '../../dist/lib/experiment/order.js';
import { against, fairswarm, figure, measure, network, row } from '../measure.js';

/** What the machine itself gains from its second core: a run's solver calls, replayed by one shell and by two. */
async function bareGain(name) {
  await fairswarm(['solve', network(name), '--solver', 'cbc', '--out', 'a', '--overwrite']);
  cpSync('a', 'b', { recursive: true });
  const replay = (script) =>
    measure(['sh', '-c', `calls() { for c in $1/*/*/command.sh; do sh $c; done >/dev/null; }; ${script}`]);
  const gain = (2 * (await replay('calls a')).seconds) / (await replay('calls a & calls b; wait')).seconds;
  rmSync('b', { recursive: true });
  return gain;
}

export default async function batch() {
  const run = (out, ...more) => fairswarm(['batch', 'batch.json', '--out', out, ...more]);
  for (const [name, repeats] of [
    ['balanced-100-50', 12],
    ['oversupply-100-100', 4],
  ]) {
    writeFileSync('batch.json', JSON.stringify({ communities: [network(name)], solvers: ['cbc'], repeats }));
    const [one, two] = [await run('one', '--jobs', '1'), await run('two', '--jobs', '2')];
    const measured = `${against(two, one)}; the bare solver calls gain ${figure(await bareGain(name))}×`;
    row(`two jobs against one, ${repeats} runs of ${name}`, measured, '1.8×', one.seconds / two.seconds >= 1.8);
  }

  // One real result stands in for all 20,000.
  const stored = JSON.parse(readFileSync(`one/results/${readdirSync('one/results')[0]}`, 'utf8'));
  const communities = [{ kind: 'balanced', users: 100, torrents: 50, seed: Array.from({ length: 250 }, (_, i) => i) }];
  writeFileSync(
    'batch.json',
    JSON.stringify({ communities, variants: ['ref', '1', '2', '3'], solvers: ['cbc', 'highs-wasm'], repeats: 10 }),
  );
  const planning = await run('many', '--dry-run');
  await run('many', '--shard', '1/20000');
  for (const { key } of runsOf(JSON.parse(readFileSync('many/batch.json', 'utf8'))))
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
