import type { Switch } from '../switch.js';

/** A session with x = 0 at the optimum cannot rise, so the floor need not hold it at the level by a product. */
export const noProduct: Switch = {
  name: 'no-product',
  description: 'Give step 6 the floor of step 4, which needs no product',
  excludes: ['mccormick'],
  linear: true,

  select(step) {
    step.removeRows('total');
    step.addRows({
      name: 'total',
      comment: 'Switch no-product: free sessions carry (1 - epsilon) sigma less the fixed rates',
      terms: () => step.free.map((s) => [1, step.columns.f(s)]),
      sense: '>=',
      rhs: step.floor,
    });
  },

  ampl: {
    select: () => ({
      replaces: ['total'],
      mod: `# Switch no-product: the floor of step 4, since a session with x = 0 at the optimum cannot rise.
subject to total:
  sum {(t,j) in FREE} f[t,j] + sum {(t,j) in FIXED} rate[t,j] >= (1 - epsilon) * sigma;`,
    }),
  },
};
