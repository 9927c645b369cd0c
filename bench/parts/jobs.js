import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { fairswarm, figure, measure, network, row } from '../measure.js';

/** What the machine itself gains from its second core: the solver calls of `repeats` runs, by one shell and by two. */
async function bareGain(name, repeats) {
  await fairswarm(['solve', network(name), '--solver', 'cbc', '--out', 'a']);
  cpSync('a', 'b', { recursive: true });
  const calls = `calls() { for i in $(seq ${repeats / 2}); do for c in $1/*/*/command.sh; do sh $c; done; done >/dev/null; }`;
  const replay = async (script) => (await measure(['sh', '-c', `${calls}; ${script}`])).seconds;
  return (await replay('calls a; calls b')) / (await replay('calls a & calls b; wait'));
}

export async function twoJobs(name, repeats) {
  writeFileSync('batch.json', JSON.stringify({ communities: [network(name)], solvers: ['cbc'], repeats }));
  const run = async (out, jobs) => (await fairswarm(['batch', 'batch.json', '--out', out, '--jobs', jobs])).seconds;
  const [one, two, bare] = [await run('one', '1'), await run('two', '2'), await bareGain(name, repeats)];
  for (const folder of ['one', 'two', 'a', 'b']) rmSync(folder, { recursive: true });
  row(
    `two jobs against one, ${repeats} runs of ${name}`,
    `${figure(two)} s, ${figure(one / two)}×; the bare solver calls gain ${figure(bare)}×`,
    'within 5% of the bare calls',
    one / two >= 0.95 * bare,
  );
}

export default () => twoJobs('balanced-100-50', 12);
