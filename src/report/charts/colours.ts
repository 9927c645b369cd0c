import type { Findings } from '../../analysis/findings.js';
import { nameOnTrack, type Series } from '../../analysis/series.js';
import { distinct, largest } from '../../support/arrays.js';

/** Okabe and Ito's colours, which readers with any colour vision can tell apart, and then some of Tol's. */
export const COLOURS = [
  ...['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'],
  ...['#332288', '#999933', '#882255', '#44aa99', '#aa4499', '#117733'],
];
const PAPER_GREYS = ['#222222', '#999999'];

/** The scale for a field `series`, which holds `nameOnTrack`. A solver has one colour throughout a report. */
export function seriesColours({ tracks, paper }: Findings, shown: readonly Series[]): object {
  const ours = distinct(tracks.flatMap(({ solvers }) => solvers.map(nameOnTrack)));
  const papers = distinct(paper.contenders.map(({ series }) => nameOnTrack(series)));
  const domain = distinct(shown.map(nameOnTrack));
  const range = domain.map((name) => PAPER_GREYS[papers.indexOf(name)] ?? COLOURS[ours.indexOf(name) % COLOURS.length]);
  const columns = Math.max(
    1,
    Math.min(
      3,
      Math.floor(
        42 /
          largest(
            domain.map(({ length }) => length),
            1,
          ),
      ),
    ),
  );
  return {
    field: 'series',
    type: 'nominal',
    scale: { domain, range },
    legend: { orient: 'bottom', title: null, columns, offset: 6 },
  };
}
