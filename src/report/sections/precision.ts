import type { Findings } from '../../analysis/findings.js';
import { agreementsOf, spreadsOf } from '../../analysis/precision.js';
import { interval, marked, percent } from '../marks.js';
import type { Section } from '../page.js';
import { withoutEmptyColumns } from '../table.js';

export function precisionSection({ contenders }: Findings): Section {
  const estimates = {
    title: 'Estimates against whole runs',
    note: "The median is over the communities, of each one's own median. A whole run has noise of its own, which counts here as the estimate's error.",
    head: [
      'solver',
      'users',
      'communities',
      'runs',
      'median error',
      'largest error',
      'estimate / measurement',
      'in its interval',
    ],
    rows: agreementsOf(contenders).map((own) => [
      ...[own.series, String(own.users ?? 'all'), String(own.networks), String(own.runs)],
      ...[
        percent(own.medianError),
        percent(own.largestError),
        interval(own.bias),
        `${own.covered} of ${own.intervals}`,
      ],
    ]),
    numbersFrom: 1,
    keys: 2,
  };
  const spreads = withoutEmptyColumns({
    title: 'Spread of the repeats',
    note: "The standard deviation over the mean. Repeats of the same file show the machine's noise. Repeats with shuffled rows and columns add the solver's performance variability.",
    head: ['solver', 'communities', 'time', 'simplex iterations', 'time, unshuffled', 'added by shuffling'],
    rows: spreadsOf(contenders).map((own) => [
      own.series,
      String(own.networks),
      ...[own.time, own.simplexIterations, own.noise, own.luck].map((value) =>
        value === undefined ? '' : marked(percent(value / 100), own),
      ),
    ]),
    numbersFrom: 1,
  });
  return {
    title: 'How precise the times are',
    text: "A sampled run times a few of the loop's iterations, and estimates the whole run from them.",
    tables: [estimates, spreads],
  };
}
