import { compare } from '../../analysis/compare.js';
import { sameFormulations } from '../../analysis/factors.js';
import type { Findings } from '../../analysis/findings.js';
import { profilesOf } from '../../analysis/ranking.js';
import { nameOnTrack } from '../../analysis/series.js';
import type { SolverTable } from '../../analysis/solvers.js';
import type { Contender } from '../../analysis/timings.js';
import { largest } from '../../support/arrays.js';
import { counted } from '../../support/words.js';
import { onTrack, ROWS_BY_SIZE, solverGrid, solverTracks } from '../answers.js';
import { logAxis } from '../charts/axes.js';
import { seriesColours } from '../charts/colours.js';
import { forestFigures } from '../charts/forest.js';
import { present } from '../marks.js';
import { type Figure, figureOf, type Section } from '../page.js';

/** Dolan and Moré's, on the baseline's variant. */
function profile(findings: Findings, track: SolverTable, fields: readonly Contender[][]): Promise<Figure> | [] {
  const contenders = sameFormulations(fields.flat(), [track.baseline]).map(([own]) => own);
  const { networks, estimated, curves } = profilesOf(contenders);
  if (contenders.length < 2 || networks < 2) return [];
  const end = 1.1 * largest(curves.flat().map(({ factor }) => factor));
  const values = curves.flatMap((steps, i) =>
    [...steps, { ...steps[steps.length - 1], factor: end }].map((step) => ({
      ...step,
      series: nameOnTrack(contenders[i].series),
    })),
  );
  const text = onTrack(`Performance profile of ${track.baseline.formulation.name}`, track);
  const subtitle = present(
    `Of ${counted(networks, 'community', 'communities')}, the share that each solves within a factor`,
    'of the fastest. A limit or a failure never counts as solved.',
    estimated && '≈ Some times are estimated.',
  );
  return figureOf(text, {
    title: { text, subtitle },
    data: { values },
    width: 320,
    height: 200,
    mark: { type: 'line', interpolate: 'step-after', strokeWidth: 1.5 },
    encoding: {
      x: logAxis('factor', 'factor over the fastest', [1, end], 6),
      y: {
        field: 'share',
        type: 'quantitative',
        title: 'share of communities',
        scale: { domain: [0, 1] },
        axis: { format: '%', tickCount: 5 },
      },
      color: seriesColours(
        findings,
        contenders.map(({ series }) => series),
      ),
    },
  });
}

export async function solversSection(findings: Findings): Promise<Section> {
  const tracks = solverTracks(findings);
  const figures = tracks.flatMap((track) => {
    const fields = track.solvers.map((series) => findings.main.filter((own) => own.series === series));
    const points = sameFormulations(fields[0], fields.slice(1).flat())
      .filter(([{ formulation }]) => formulation.flows === track.baseline.formulation.flows)
      .map(([theirs, ours]) => ({
        row: theirs.formulation.name,
        series: ours.series,
        result: compare([[ours, theirs]]),
      }));
    const base = nameOnTrack(track.solvers[0]);
    return [
      ...forestFigures(findings, onTrack(`Each solver against ${base}`, track), `time over that of ${base}`, points),
      profile(findings, track, fields),
    ].flat();
  });
  return {
    title: 'Solvers head to head',
    text: 'Two solvers are compared on the same variant, community and machine. comparisons.csv has every such pair, with the ratios of its LPs and MIPs.',
    figures: await Promise.all(figures),
    tables: tracks
      .map((track) => ({ ...track, rows: track.rows.slice(ROWS_BY_SIZE).filter(({ sizes }) => sizes.length > 0) }))
      .map((track) => ({
        ...solverGrid(track, Infinity),
        title: onTrack(`The other models by size, over ${nameOnTrack(track.solvers[0])}`, track),
      })),
  };
}
