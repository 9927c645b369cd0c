import { rmSync } from 'node:fs';
import { against, baseline, fairswarm, figure, measure, network, row } from '../measure.js';

export default async function writing() {
  const file = network('oversupply-500-200');
  const theirs = await baseline('write', file, 'pulp.mps');
  rmSync('pulp.mps');
  row('PuLP, step 1 of oversupply-500-200 as MPS', `${figure(theirs.seconds)} s, ${figure(theirs.megabytes)} MB`);
  for (const format of ['lp', 'mps', 'nl']) {
    const ours = await fairswarm(['emit', file, '--step', 'min-rate', '--out', `model.${format}`], 3);
    const files = ours.stdout.split('\n');
    const copy = await measure(['cp', '--reflink=never', ...files, 'networks'], 1);
    for (const name of files.flatMap((own) => [own, `networks/${own}`])) rmSync(name);
    const measured = `${against(ours, theirs)}, ${figure(ours.megabytes)} MB; a copy takes ${figure(copy.seconds)} s`;
    row(
      `\`emit\` of the same as ${format.toUpperCase()}`,
      measured,
      '20×, under 400 MB',
      theirs.seconds / ours.seconds >= 20 && ours.megabytes < 400,
    );
  }
}
