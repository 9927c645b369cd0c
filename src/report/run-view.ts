import { hostname } from 'node:os';
import { describeCheck } from '../check/compare.js';
import { unitHeading } from '../community/unit-label.js';
import { anonymousLine } from '../experiment/anonymous.js';
import { describeMix, PHASES, type RunRecord, timesOf } from '../run/record.js';
import { nameWithVersion } from '../solvers/versions.js';
import { groupBy } from '../support/arrays.js';
import { counted, duration, rounded } from '../support/words.js';
import { figure } from './marks.js';
import { figureOf, type View } from './page.js';

/** The report on a single run. */
export async function runView(record: RunRecord): Promise<View> {
  const { totals, solver, iterations, allocation } = record;
  const cause = anonymousLine(record.message?.split('\n', 1)[0] ?? '', hostname(), record.message);
  const [levelHeading, rateHeading] = ['level', 'rate'].map((word) => unitHeading(word, record.community.unit));
  const x = { field: 'iteration', type: 'quantitative', axis: { tickMinStep: 1, format: 'd' } };
  const y = { field: 'level', type: 'quantitative', title: levelHeading };
  const levels = {
    data: { values: iterations },
    width: 620,
    height: 260,
    layer: [
      { mark: { type: 'line', interpolate: 'step-after', color: '#aaa' }, encoding: { x, y } },
      {
        mark: { type: 'circle', opacity: 1, size: 50 },
        encoding: { x, y, color: { field: 'by', title: 'stuck sessions found by' } },
      },
    ],
  };
  const rates = {
    data: { values: allocation.map(({ rate }) => ({ rate })) },
    width: 620,
    height: 220,
    mark: { type: 'bar', color: '#0072b2' },
    encoding: {
      x: { field: 'rate', bin: { maxbins: 40 }, title: rateHeading },
      y: { aggregate: 'count', title: 'sessions', axis: { tickMinStep: 1 } },
    },
  };
  const steps = [...groupBy(record.steps, ({ step, guard }) => (guard ? `${step} (guard)` : step))];
  const iterationRows = iterations.map(({ iteration, level, fixed, by, repair = '' }) => [
    String(iteration),
    by,
    repair,
    rounded(level),
    String(fixed),
  ]);
  return {
    id: 'run',
    points: [
      {
        label: 'Run',
        sentences: [
          `Variant ${record.variant} on ${nameWithVersion(solver)}: ${record.status}. ${record.status === 'wrong' ? '' : cause}`,
        ],
      },
      {
        label: 'Work',
        sentences: [
          `${counted(totals.iterations, 'iteration')} in ${duration(totals.seconds)}, with ${counted(totals.mipCalls, 'MIP')} and ${counted(totals.repairs, 'repair')}.`,
          ...(totals.resumed > 0 ? [`It was resumed ${counted(totals.resumed, 'time')}.`] : []),
          ...(record.mixedHardware ? [describeMix(record.mixedHardware)] : []),
        ],
      },
      {
        label: 'Answer',
        sentences: record.check
          ? describeCheck(record.check)
          : [`Not checked: ${allocation.length} of ${counted(record.community.sessions, 'session')} have a rate.`],
      },
    ],
    sections: [
      {
        title: 'Levels by iteration',
        figures: iterations.length > 0 ? [await figureOf('levels', levels)] : [],
        tables: [
          {
            title: 'Iterations',
            head: ['iteration', 'found by', 'repair', levelHeading, 'sessions fixed'],
            rows: iterationRows,
            numbersFrom: 3,
          },
        ],
      },
      { title: 'Distribution of rates', figures: allocation.length > 0 ? [await figureOf('rates', rates)] : [] },
      {
        title: 'Seconds by step',
        tables: [
          {
            title: 'Seconds by step',
            note: "The solver's own clock is a part of its process's time.",
            head: ['step', 'calls', ...PHASES],
            rows: steps.map(([step, calls]) => [
              step,
              String(calls.length),
              ...PHASES.map((phase) => figure(timesOf(calls)[phase])),
            ]),
            numbersFrom: 1,
          },
        ],
      },
    ],
  };
}
