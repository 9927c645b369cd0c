import { writeFileSync } from 'node:fs';
import { baseline, fairswarm, generated, inTurn, listed, row, secondsOf, SEEDS, solve, solverOf } from '../measure.js';

/** The networks of all seeds, with the baseline's runs. One that is wrong would prove nothing, so each is checked. */
async function trial(kind, users, torrents, options) {
  const name = `${kind}-${users}-${torrents}`;
  const files = await inTurn(SEEDS, (seed) => generated(kind, users, torrents, seed));
  const pulp = await inTurn(files, async (file) => {
    const run = await baseline('solve', file, JSON.stringify(options ?? {}));
    writeFileSync('pulp.json', run.stdout);
    await fairswarm(['verify', file, 'pulp.json']);
    return run;
  });
  const title = `${name}${options ? ', with our tuned options' : ''}`;
  row(`PuLP with CBC, ${title}, seeds ${SEEDS.join(', ')}`, listed(secondsOf(pulp), ' s'));
  return { name: title, files, pulp };
}

/** Each run is set against the baseline of its own seed, and the worst ratio must meet the target. */
function compare({ name, pulp }, what, target, ours) {
  const gains = ours.map(({ seconds }, i) => pulp[i].seconds / seconds);
  const measured = `${listed(secondsOf(ours), ' s')}; ${listed(gains, '×')}`;
  row(`${what}, ${name}`, measured, target ? `${target}× on the worst` : '', Math.min(...gains) >= target);
}

export default async function loop() {
  // The baseline must run the same CBC, which need not be the one on PATH.
  const { command, tuned } = await solverOf('cbc');
  process.env.CBC = command[0];
  const runsOf = ({ files }, ...how) => inTurn(files, (file) => solve(file, ...how));
  const small = await trial('oversupply', 100, 50);
  compare(small, '`ref` on cbc', 2, await runsOf(small, 'ref', 'cbc', 3));

  const plain = await trial('balanced', 300, 50);
  const ref = await runsOf(plain, 'ref', 'cbc', 1);
  compare(plain, '`ref` on cbc', 3, ref);
  compare(await trial('balanced', 300, 50, tuned.options), '`ref` on cbc', 0, ref);
  compare(plain, '`11+no-product+basis` on cbc', 4, await runsOf(plain, '11+no-product+basis', 'cbc', 1));
  compare(plain, '`dual` on highs-wasm', 30, await runsOf(plain, 'dual', 'highs-wasm', 3));
  compare(plain, '`exact`', 200, await inTurn(plain.files, (file) => fairswarm(['exact', file, '--json'], 5)));
}
