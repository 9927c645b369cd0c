import type { Effect, Ratios } from '../analysis/effects.js';
import { type Cell, csvText } from '../support/csv-write.js';
import { findingText, perSwitch } from './sections/effects.js';

const MEASURES = [
  ['time', 'time'],
  ['step', 'step_time'],
  ['simplexIterations', 'simplex_iterations'],
  ['nodes', 'nodes'],
] as const;

const HEAD = [
  ...['switch', 'solver', 'pair', 'finding', 'networks', 'estimated'],
  ...MEASURES.flatMap(([, name]) => [name, `${name}_low`, `${name}_high`]),
];

function figuresOf(ratios: Ratios): Cell[] {
  const ends = MEASURES.flatMap(([key]) => [ratios[key]?.value, ratios[key]?.low, ratios[key]?.high]);
  return [ratios.time?.n ?? 0, ratios.time?.estimated, ...ends.map((end) => end && Number(end.toPrecision(6)))];
}

/** For each switch and solver, a row over all its pairs and then one for each pair. */
export function effectsCsv(effects: readonly Effect[]): string {
  const rows = perSwitch(effects).flatMap(([name, own]) =>
    own.flatMap((effect): Cell[][] => [
      [name, effect.series, 'all', findingText(effect), ...figuresOf(effect)],
      ...effect.pairs.map((pair) => [name, effect.series, pair.name, '', ...figuresOf(pair)]),
    ]),
  );
  return csvText([HEAD, ...rows]);
}
