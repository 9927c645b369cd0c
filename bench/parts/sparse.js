import { writeCommunity } from '../../dist/lib/index.js';
import { counted } from '../../dist/lib/support/words.js';
import { fairswarm, figure, row } from '../measure.js';
import { sparseCommunity } from '../sparse.js';

export default async function sparse() {
  const run = async (users) => {
    await writeCommunity(sparseCommunity({ users, torrents: users / 20, memberships: 10 }), 'sparse.json');
    const measured = await fairswarm(['exact', 'sparse.json', '--json']);
    return {
      ...measured,
      text: `${figure(measured.seconds)} s, ${figure(measured.megabytes)} MB, ${counted(JSON.parse(measured.stdout).bottlenecks, 'bottleneck')}`,
    };
  };
  const [tenth, whole] = [await run(10_000), await run(100_000)];
  row(
    '`exact`, 100,000 users, 5,000 torrents, 1 million memberships',
    whole.text,
    'about 10 s, under 1 GB',
    whole.seconds < 12 && whole.megabytes < 1000,
  );
  row(
    'its time over that of a tenth of the size',
    `${figure(whole.seconds / tenth.seconds)}×`,
    'at most 15×',
    whole.seconds / tenth.seconds <= 15,
  );
}
