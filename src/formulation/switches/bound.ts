import type { Switch } from '../switch.js';

export const bound: Switch = {
  name: 'bound',
  description: 'Add the redundant z >= phi to step 4',
  paper: '3.1',
  usesMinRate: true,

  level(step) {
    step.addRows({
      name: 'redundant',
      comment: 'Switch bound, equation (3): no level lies below phi',
      terms: () => [[1, step.columns.z()]],
      sense: '>=',
      rhs: step.minRate,
    });
  },

  ampl: {
    level: ({ minRate }) => ({
      mod: `# Switch bound, equation (3): redundant, since no level lies below step 1's.
param phi >= 0;
subject to redundant: z >= phi;`,
      params: { phi: minRate },
    }),
  },
};
