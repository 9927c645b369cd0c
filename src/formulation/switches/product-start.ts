import type { Switch } from '../switch.js';

export const productStart: Switch = {
  name: 'product-start',
  description: 'Also start p at f x',
  paper: '3.4',
  needs: ['mccormick', 'start'],

  start(step) {
    const { f, p, x } = step.columns;
    for (const s of step.free) step.set(p(s), step.get(f(s)) * step.get(x(s)));
  },

  ampl: {
    select: () => ({
      mod: `# Switch product-start: p starts at f * x.
param p0 {(t,j) in FREE} := f0[t,j] * x0[t,j];`,
      run: 'let {(t,j) in FREE} p[t,j] := p0[t,j];',
    }),
  },
};
