import type { StepSession, Switch, Term } from '../switch.js';
import { AMPL_TOTAL, replaceProducts } from './mccormick.js';

/** McCormick's rows without the big M: the solver itself ties p to x. */
export const indicator: Switch = {
  name: 'indicator',
  description: "Replace step 6's products f x by columns p that indicator rows tie to x",
  excludes: ['mccormick', 'no-product'],
  asks: ['indicator'],
  linear: true,

  select(step) {
    const { free: each } = step;
    const { f, x } = step.columns;
    const p = replaceProducts(step);
    const gap = (s: StepSession): Term[] => [
      [1, p(s)],
      [-1, f(s)],
    ];
    step.addRows({
      name: 'p_off',
      comment: 'Switch indicator: if x = 0, then p <= 0',
      each,
      indicator: { column: x, value: 0 },
      terms: (s) => [[1, p(s)]],
      sense: '<=',
      rhs: 0,
    });
    step.addRows({ name: 'p_below', comment: 'Switch indicator: p <= f', each, terms: gap, sense: '<=', rhs: 0 });
    step.addRows({
      name: 'p_on',
      comment: 'Switch indicator: if x = 1, then p >= f',
      each,
      indicator: { column: x, value: 1 },
      terms: gap,
      sense: '>=',
      rhs: 0,
    });
  },

  ampl: {
    select: () => ({
      replaces: ['total'],
      mod: `# Switch indicator: p stands for f * x. AMPL reads ==>, but GNU MathProg does not.
${AMPL_TOTAL}
subject to p_off {(t,j) in FREE}: x[t,j] = 0 ==> p[t,j] <= 0;
subject to p_below {(t,j) in FREE}: p[t,j] <= f[t,j];
subject to p_on {(t,j) in FREE}: x[t,j] = 1 ==> p[t,j] >= f[t,j];`,
    }),
  },
};
