import { statSync } from 'node:fs';
import { generate, writeCommunity } from '../../dist/lib/index.js';
import { fairswarm, figure, inTurn, listed, row, SEEDS } from '../measure.js';

export default async function csv() {
  const pairs = await inTurn(SEEDS, (seed) => {
    const community = generate({ kind: 'oversupply', users: 500, torrents: 2000, seed });
    return inTurn(['read.csv', 'read.json'], async (file) => {
      await writeCommunity(community, file);
      return fairswarm(['info', file, '--json'], 3);
    });
  });
  const [time, memory] = ['seconds', 'megabytes'].map((key) => pairs.map(([table, json]) => table[key] / json[key]));
  row(
    `reading a CSV of ${figure(statSync('read.csv').size / 1e6)} MB, against the same community as JSON`,
    `${listed(time, '×')} the time; ${listed(memory, '×')} the memory`,
    'at most 4×',
    Math.max(...time, ...memory) <= 4,
  );
}
