import { generated, inTurn, listed, row, SEEDS, solve } from '../measure.js';

export default async function overhead() {
  const shares = await inTurn(SEEDS, async (seed) => {
    const { record, seconds } = await solve(await generated('oversupply', 100, 50, seed), 'ref', 'cbc');
    return 100 * (1 - record.steps.reduce((total, step) => total + step.seconds.process, 0) / seconds);
  });
  const what = '`ref` on cbc, oversupply-100-50: share outside solver processes';
  row(what, listed(shares, '%'), 'under 10%', Math.max(...shares) < 10);
}
