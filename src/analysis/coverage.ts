import { distinct, groupBy } from '../support/arrays.js';
import { bySeries, type Cell, timed, tried, withTwins } from './cells.js';
import { type Network, networksOf } from './networks.js';

/** What one solver ran on one network, in variants. One that was both measured and estimated counts as both. */
export interface Patch {
  network: Network;
  measured: number;
  estimated: number;
  bounds: number;
  /** Those that went wrong, and those that are planned but not finished. */
  failed: number;
  missing: number;
}

export interface Coverage {
  series: string;
  variants: number;
  patches: Patch[];
  /** The networks on which it has any time, those on which two variants or more have one, and those with an estimate. */
  networks: number;
  compared: number;
  estimated: number;
}

function patchOf(network: Network, cells: readonly Cell[]): Patch {
  const all = withTwins(cells).filter(({ status }) => status !== 'unsupported');
  const times = timed(all);
  const estimated = times.filter((cell) => cell.estimated).length;
  const bounds = all.filter(({ status }) => status === 'bound').length;
  const missing = all.length - tried(all).length;
  const failed = all.length - times.length - bounds - missing;
  return { network, measured: times.length - estimated, estimated, bounds, failed, missing };
}

export function coverageOf(cells: readonly Cell[]): Coverage[] {
  return bySeries(cells.filter(({ status }) => status !== 'unsupported')).map(([series, own]) => {
    const byNetwork = groupBy(own, ({ network }) => network);
    const patches = networksOf(own).map((network) => patchOf(network, byNetwork.get(network) ?? []));
    const withTimes = (least: number): number =>
      [...byNetwork.values()].filter((here) => timed(here).length >= least).length;
    return {
      ...{ series, patches, variants: distinct(timed(own).map(({ variant }) => variant)).length },
      ...{ networks: withTimes(1), compared: withTimes(2), estimated: patches.filter((each) => each.estimated).length },
    };
  });
}
