// What the parts about `exact` share.
import { writeCommunity } from '../dist/lib/index.js';
import { fairswarm, inTurn, listed, row, secondsOf, SEEDS } from './measure.js';
import { RELEASE } from './release.js';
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

/** A faster answer counts only if it is the same one. */
function checkSame(ours, theirs) {
  const [rates, expected] = [ours, theirs].map(({ stdout }) => JSON.parse(stdout).allocation.map(({ rate }) => rate));
  if (rates.length !== expected.length || rates.some((rate, s) => Math.abs(rate - expected[s]) > 1e-6 * rate))
    throw new Error(`exact and ${RELEASE} give different rates`);
}

/** Runs both builds on each seed's community, and returns this build's runs. */
export async function againstRelease(what, objective, make, release) {
  const pairs = await inTurn(SEEDS, async (seed) => {
    await writeCommunity(make(seed), 'exact.json');
    const [ours, theirs] = [await fairswarm(argsOf(objective)), await release.run?.(argsOf(objective))];
    if (theirs) checkSame(ours, theirs);
    return { ours, theirs };
  });
  const [ours, theirs] = ['ours', 'theirs'].map((side) => pairs.map((pair) => pair[side]));
  const [title, times] = [`\`exact --objective ${objective}\`, ${what}`, listed(secondsOf(ours), ' s')];
  if (release.reason) {
    row(title, times, `not compared: ${release.reason}`);
    return ours;
  }
  const gains = ours.map(({ seconds }, i) => theirs[i].seconds / seconds);
  const measured = `${times} against ${listed(secondsOf(theirs), ' s')}; ${listed(gains, '×')}`;
  row(title, measured, `3× faster than ${RELEASE}`, Math.min(...gains) >= 3);
  return ours;
}
