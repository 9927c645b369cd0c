import type { Switch } from '../switch.js';

/**
 * Under no-product's floor a session that cannot rise has x near 0 without being forced to, so step 6 can be an LP.
 * With products or their envelope, a fractional x would loosen the floor.
 */
export const relaxed: Switch & { implies: string[] } = {
  name: 'relaxed',
  description: 'Make step 6 an LP, with x anywhere from 0 to 1',
  implies: ['no-product'],
  excludes: ['mccormick', 'indicator'],

  select(step) {
    step.changeColumns({ name: 'x', integer: false });
  },

  ampl: {
    select: () => ({
      domains: { x: '>= 0, <= 1' },
      mod: '# Switch relaxed: x is continuous. A session rises if its x is at least 0.99.',
    }),
  },
};
