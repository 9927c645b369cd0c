import type { Coverage } from '../../analysis/coverage.js';
import type { Findings } from '../../analysis/findings.js';
import { groupBy, largest } from '../../support/arrays.js';
import { counted, grouped } from '../../support/words.js';
import { shadeOf } from '../charts/shades.js';
import { type Tile, tileChart } from '../charts/tiles.js';
import { marked, present } from '../marks.js';
import { figureOf, type Section } from '../page.js';

const STATES = [
  ['measured', 'measured', 'blues'],
  ['estimated', 'estimated', 'teals'],
  ['bounds', 'lower bound', 'oranges'],
  ['failed', 'went wrong', 'reds'],
  ['missing', 'not finished', 'greys'],
] as const;

const WIDEST = 33;

export function coverageLine(coverage: readonly Coverage[]): string {
  const parts = coverage.map(({ series, variants, networks, compared, estimated }) => {
    const details = present(
      compared < networks && `${grouped(compared)} with two or more`,
      estimated > 0 && `${grouped(estimated)} with estimates`,
    );
    const more = details.length > 0 ? ` (${details.join(', ')})` : '';
    return `${series}, ${counted(variants, 'variant')} on ${counted(networks, 'network')}${more}`;
  });
  return parts.length > 0 ? `${parts.join('; ')}.` : 'Nothing could run.';
}

export async function coverageSection({ coverage, networks }: Findings): Promise<Section> {
  const counts = coverage.flatMap(({ series, patches }) =>
    STATES.flatMap(([key, word, scheme]) =>
      patches
        .filter((patch) => patch[key] > 0)
        .map((patch) => ({ row: `${series}: ${word}`, network: patch.network, count: patch[key], key, scheme })),
    ),
  );
  const most = largest(counts.map(({ count }) => count));
  const tiles = counts.map(({ row, network, count, key, scheme }): Tile => ({
    ...{ row, network, text: marked(String(count), { estimated: key === 'estimated', bound: false }) },
    ...shadeOf(scheme, (0.75 * count) / most),
  }));
  const run = networks.filter((network) => tiles.some((tile) => tile.network === network));
  const pieces = [...groupBy(run, (network) => Math.floor(run.indexOf(network) / WIDEST)).values()];
  const charts = pieces.map((piece) => {
    const own = tiles.filter(({ network }) => piece.includes(network));
    const rows = [...groupBy(own, ({ row }) => row).keys()];
    return tileChart({ title: 'Number of variants on each network', rows, networks: piece, tiles: own }).chart;
  });
  return {
    title: 'What was run',
    text: coverageLine(coverage),
    figures: await Promise.all(charts.map((chart) => figureOf('coverage', chart))),
  };
}
