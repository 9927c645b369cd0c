import { generate, writeCommunity } from '../../dist/lib/index.js';
import { fairswarm, figure, row } from '../measure.js';

export default async function reading() {
  // GraphML lists every edge, so ten times the largest network would pass the limit on a file's size.
  for (const [format, torrents] of [
    ['json', 200],
    ['csv', 200],
    ['graphml', 20],
  ]) {
    const runs = [];
    for (const times of [1, 10]) {
      await writeCommunity(
        generate({ kind: 'oversupply', users: 500, torrents: torrents * times, seed: 1 }),
        `read.${format}`,
      );
      runs.push(await fairswarm(['info', `read.${format}`, '--json']));
    }
    const [time, memory] = ['seconds', 'megabytes'].map((key) => runs[1][key] / runs[0][key]);
    const measured = `${figure(runs[1].seconds)} s, ${figure(runs[1].megabytes)} MB: ${figure(time)}× the time, ${figure(memory)}× the memory`;
    row(
      `reading 10× oversupply-500-${torrents} as ${format}`,
      measured,
      'about 10× at most',
      Math.max(time, memory) <= 11,
    );
    if (format !== 'graphml') continue;
    const { seconds, megabytes, stdout } = runs[1];
    row(
      `reading GraphML of ${figure(JSON.parse(stdout).edges / 1e6)} million edges`,
      `${figure(seconds)} s, ${figure(megabytes)} MB`,
      '7 s and 500 MB',
      seconds <= 7 && megabytes <= 500,
    );
  }
}
