import { writeCommunity } from '../../dist/lib/index.js';
import { heavyTailedCommunity } from '../heavy-tailed.js';
import { fairswarm, figure, row } from '../measure.js';

export default async function floor() {
  for (const seed of [1, 2, 3]) {
    await writeCommunity(heavyTailedCommunity({ seed }), 'heavy-tailed.json');
    const run = (objective) => fairswarm(['exact', 'heavy-tailed.json', '--objective', objective, '--json']);
    const [fair, paper] = [await run('fair'), await run('paper')];
    const { floorBinds, allocation } = JSON.parse(paper.stdout);
    if (!floorBinds) throw new Error(`the floor does not bind with the seed ${seed}, so there is nothing to measure`);
    const ratio = paper.seconds / fair.seconds;
    row(
      `\`exact --objective paper\` against \`fair\`, ${allocation.length.toLocaleString('en')} heavy-tailed sessions, seed ${seed}`,
      `${figure(paper.seconds)} s against ${figure(fair.seconds)} s, ${figure(ratio)}×; ${figure(paper.megabytes)} MB`,
      'at most 20×',
      ratio <= 20,
    );
  }
}
