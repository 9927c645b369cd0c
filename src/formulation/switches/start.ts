import * as flowModels from '../flow-models/index.js';
import type { Switch } from '../switch.js';

/** The flow columns in AMPL, each with its set and its subscripts. */
function flowColumns(flows: string): (readonly string[])[] {
  return [
    ['f', 'SESSIONS', 't,j'],
    ...Object.values(flowModels).flatMap(({ name, ampl }) => (name === flows ? ampl : [])),
  ];
}

function assignment([name, set, at]: readonly string[]): string {
  return `let {${at.includes(',') ? `(${at})` : at} in ${set}} ${name}[${at}] := ${name}0[${at}];`;
}

export const start: Switch = {
  name: 'start',
  description: "Start step 6 from step 4's flows, with x = 1 where f is above the level",
  paper: '3.3',
  asks: ['start'],

  start(step) {
    const { f, x } = step.columns;
    step.copyFlows();
    for (const s of step.free) step.set(x(s), step.get(f(s)) >= step.level + step.tau ? 1 : 0);
  },

  ampl: {
    select: ({ flows }) => ({
      mod: `# Switch start: step 4's flows. MathProg has no start values, so the .run file assigns them.
${flowColumns(flows)
  .map(([name, set]) => `param ${name}0 {${set}} default 0;`)
  .join('\n')}
param x0 {(t,j) in FREE} := if f0[t,j] >= phi_k + tau then 1 else 0;`,
      run: [...flowColumns(flows), ['x', 'FREE', 't,j']].map(assignment).join('\n'),
    }),
  },
};
