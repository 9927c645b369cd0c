import type { Switch } from '../switch.js';

export const basis: Switch = {
  name: 'basis',
  description: "Start each step 4 from the last one's basis",
  asks: ['basis'],

  level(step) {
    if (step.lastLevel === undefined) return;
    step.addRows({
      name: 'rising',
      comment: 'Switch basis: no level lies below the last, which makes the last optimum a vertex here',
      terms: () => [[1, step.columns.z()]],
      sense: '>=',
      rhs: step.lastLevel,
    });
  },

  ampl: {
    level: ({ lastLevel }) =>
      lastLevel === undefined
        ? undefined
        : {
            mod: `# Switch basis: redundant, but it makes the last optimum a vertex of this model.
param phi_last >= 0;
subject to rising: z >= phi_last;`,
            params: { phi_last: lastLevel },
          },
  },
};
