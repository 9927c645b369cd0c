import { writeFileSync } from 'node:fs';
import { against, baseline, fairswarm, figure, network, row, solve } from '../measure.js';

/** A baseline that is wrong would prove nothing, so its answer is checked too. */
async function pulp(name) {
  const run = await baseline('solve', network(name));
  writeFileSync('pulp.json', run.stdout);
  await fairswarm(['verify', network(name), 'pulp.json']);
  row(`PuLP with CBC, ${name}`, `${figure(run.seconds)} s`);
  return run;
}

export default async function loop() {
  const small = await pulp('oversupply-100-50');
  const ref = await solve(network('oversupply-100-50'), 'ref', 'cbc', 3);
  const outside = 1 - ref.record.steps.reduce((total, { seconds }) => total + seconds.process, 0) / ref.seconds;
  row('`ref` on cbc, oversupply-100-50', against(ref, small), '2×', small.seconds / ref.seconds >= 2);
  row('its share outside solver processes', `${figure(100 * outside)}%`, 'under 10%', outside < 0.1);

  const large = await pulp('balanced-300-50');
  const file = network('balanced-300-50');
  for (const [what, target, run] of [
    ['`ref+basis` on cbc', 4, await solve(file, 'ref+basis', 'cbc', 1)],
    ['`dual` on highs-wasm', 30, await solve(file, 'dual', 'highs-wasm', 3)],
    ['`exact`', 200, await fairswarm(['exact', file, '--json'], 5)],
  ]) {
    row(`${what}, balanced-300-50`, against(run, large), `${target}×`, large.seconds / run.seconds >= target);
  }
}
