import { rmSync } from 'node:fs';
import { fairswarm, figure, network, row } from '../measure.js';

async function emit(...step) {
  const run = await fairswarm(['emit', network('oversupply-500-200'), '--variant', '3', ...step, '--out', 'm.lp'], 3);
  for (const file of run.stdout.split('\n')) rmSync(file);
  return run;
}

export default async function replay() {
  const first = await emit('--step', 'min-rate');
  for (const step of ['level', 'select']) {
    const { seconds, megabytes } = await emit('--step', step, '--iteration', '70');
    row(
      `\`emit\` of ${step} in iteration 70 of oversupply-500-200`,
      `${figure(seconds)} s, ${figure(seconds / first.seconds)}× its step 1, ${figure(megabytes)} MB`,
      'at most 3×, under 500 MB',
      seconds <= 3 * first.seconds && megabytes < 500,
    );
  }
}
