import { onSeeds } from '../exact.js';
import { heavyTailedCommunity } from '../heavy-tailed.js';
import { listed, row } from '../measure.js';

export default async function heavy() {
  const run = (objective) =>
    onSeeds('60,000 heavy-tailed sessions', objective, (seed) => heavyTailedCommunity({ seed }));
  const [fair, paper] = [await run('fair'), await run('paper')];
  if (!paper.every(({ stdout }) => JSON.parse(stdout).floorBinds))
    throw new Error('the floor does not bind on every seed, so its cost was not measured');
  const ratios = paper.map(({ seconds }, i) => seconds / fair[i].seconds);
  row('`paper` against `fair` on those', listed(ratios, '×'), 'at most 20×', Math.max(...ratios) <= 20);
}
