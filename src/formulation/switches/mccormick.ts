import type { Family, SelectStep, Switch } from '../switch.js';

/** Adds the columns p, and writes the row `total` with them in place of the products. */
export function replaceProducts(step: SelectStep): Family {
  const { free: each, level } = step;
  const { x } = step.columns;
  const p = step.addColumns({ name: 'p', each, comment: 'stands for f times x (torrent, leecher)' });
  step.removeRows('total');
  step.addRows({
    name: 'total',
    comment: 'Step 6, equation (4): the floor holds with the stuck sessions at phi_k (constants on the right)',
    terms: () => [...each.map((s) => [1, p(s)] as const), ...each.map((s) => [-level, x(s)] as const)],
    sense: '>=',
    rhs: step.floor - level * each.length,
  });
  return p;
}

/** The same in AMPL. */
export const AMPL_TOTAL = `var p {FREE} >= 0;
subject to total:
  sum {(t,j) in FREE} p[t,j] + phi_k * sum {(t,j) in FREE} (1 - x[t,j])
  + sum {(t,j) in FIXED} rate[t,j] >= (1 - epsilon) * sigma;`;

export const mccormick: Switch = {
  name: 'mccormick',
  description: "Replace step 6's products f x by columns p within McCormick's envelope",
  paper: '3.2',
  linear: true,

  select(step) {
    const { free: each } = step;
    const { f, x } = step.columns;
    const p = replaceProducts(step);
    step.addRows({
      name: 'p_off',
      comment: 'Switch mccormick, equation (5): p <= delta x',
      each,
      terms: (s) => [
        [1, p(s)],
        [-s.user.download, x(s)],
      ],
      sense: '<=',
      rhs: 0,
    });
    step.addRows({
      name: 'p_below',
      comment: 'Switch mccormick, equation (5): p <= f',
      each,
      terms: (s) => [
        [1, p(s)],
        [-1, f(s)],
      ],
      sense: '<=',
      rhs: 0,
    });
    step.addRows({
      name: 'p_on',
      comment: 'Switch mccormick, equation (6): p >= f - delta (1 - x)',
      each,
      terms: (s) => [
        [1, p(s)],
        [-1, f(s)],
        [-s.user.download, x(s)],
      ],
      sense: '>=',
      rhs: (s) => -s.user.download,
    });
  },

  ampl: {
    select: () => ({
      replaces: ['total'],
      mod: `# Switch mccormick, equations (4) to (6): p stands for f * x.
${AMPL_TOTAL}
subject to p_off {(t,j) in FREE}: p[t,j] <= delta[j] * x[t,j];
subject to p_below {(t,j) in FREE}: p[t,j] <= f[t,j];
subject to p_on {(t,j) in FREE}: p[t,j] >= f[t,j] - delta[j] * (1 - x[t,j]);`,
    }),
  },
};
