// What the parts about `exact` share.
import { writeCommunity } from '../dist/lib/index.js';
import { fairswarm, inTurn, listed, row, secondsOf, SEEDS } from './measure.js';
import { SHAPES } from './shapes.js';

const grouped = (count) => count.toLocaleString('en');
const argsOf = (objective) => ['exact', 'exact.json', '--objective', objective, '--json'];

/** The time at each size over that at the size before, which is a tenth of it. The worst seed counts. */
export async function growth(shape, objective, sizes) {
  const make = SHAPES[shape];
  const bySeed = await inTurn(make.length > 1 ? SEEDS : [undefined], (seed) =>
    inTurn(sizes, async (size) => {
      await writeCommunity(make(size, seed), 'exact.json');
      const { seconds, stdout } = await fairswarm(argsOf(objective), size <= 1000 ? 3 : 1);
      return { seconds, floorBinds: JSON.parse(stdout).floorBinds };
    }),
  );
  const ratiosOf = (runs) => runs.slice(1).map(({ seconds }, i) => seconds / runs[i].seconds);
  const worstOf = (runs) => Math.max(...ratiosOf(runs));
  const worst = bySeed.reduce((a, b) => (worstOf(b) > worstOf(a) ? b : a));
  const binds = worst.every(({ floorBinds }) => floorBinds) ? ' (the floor binds)' : '';
  row(
    `\`exact --objective ${objective}\`, ${shape} of ${sizes.map(grouped).join(', ')} seeders${binds}`,
    `${listed(secondsOf(worst), ' s')}; ${listed(ratiosOf(worst), '×')}`,
    'at most 15×',
    worstOf(worst) <= 15,
  );
}

/** Times each seed's community, and returns the runs. */
export async function onSeeds(what, objective, make) {
  const runs = await inTurn(SEEDS, async (seed) => {
    await writeCommunity(make(seed), 'exact.json');
    return fairswarm(argsOf(objective));
  });
  row(`\`exact --objective ${objective}\`, ${what}`, listed(secondsOf(runs), ' s'));
  return runs;
}
