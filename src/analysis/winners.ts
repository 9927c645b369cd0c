import { alike, type Cell, observed, timed, type Timed } from './cells.js';
import { type Block, type Classes, fullestBlock, halvesOf, kindsOf, type Network } from './networks.js';
import { ALPHA, MARGIN } from './rules.js';
import { isAbove, type Labelled, mean, meanRatio, type Observation, quotient } from './statistics.js';

/** The variants of one solver that have a time on the same networks. */
export function fieldOf(cells: readonly Cell[]): Block<Timed> {
  const block = fullestBlock(timed(cells), ({ variant }) => variant);
  return { ...block, rows: block.rows.map((row) => timed(alike(row))) };
}

export interface Contest {
  /** `changes`: each variant is beaten somewhere. `one wins`: one beats all everywhere. `tie`: one is never behind. */
  outcome: 'changes' | 'one wins' | 'tie' | 'open';
  /** Where the leader is beaten, or else how close its nearest rival comes. */
  evidence: Labelled[];
  /** Where the smaller and the larger half have different leaders: in each, the other's leader over its own. */
  halves: Labelled[];
  /** Each of these two is beaten in the other's half. */
  changesWithSize: boolean;
}

interface Row {
  network: Network;
  times: Observation[];
}

/**
 * Whether the fastest variant changes from place to place. Some variant has the lowest time on every network, even
 * among identical ones, so a place is a class of networks: all, a kind, the smaller or the larger half.
 */
export function contestOf({ parts, networks, rows: cells }: Block<Timed>): Contest {
  const rows = cells.map((row, i): Row => ({ network: networks[i], times: row.map(observed) }));
  const halves = halvesOf(rows);
  const places: Classes<Row> = [['all networks', rows], ...kindsOf(rows), ...halves];
  /** The time of one variant over another's, in each place. */
  const duels = (a: number, b: number, alpha: number, where = places): Required<Labelled>[] =>
    where.flatMap(([place, own]) => {
      const ratios = own.map(({ times }) => quotient(times[a], times[b]));
      const estimate = meanRatio(ratios, alpha);
      return estimate ? [{ label: `${parts[a]} / ${parts[b]}, ${place}`, estimate }] : [];
    });
  const orderIn = (some: Row[]): number[] =>
    parts
      .map((_, variant) => ({ variant, log: mean(some.map(({ times }) => times[variant].log)) }))
      .sort((a, b) => a.log - b.log)
      .map(({ variant }) => variant);
  const order = orderIn(rows);
  const rivalsOf = (variant: number): number[] => order.filter((other) => other !== variant);

  // Each variant has this many chances to look beaten by luck.
  const strict = ALPHA / ((parts.length - 1) * places.length);
  const isDefeat = ({ estimate }: Required<Labelled>): boolean => isAbove(estimate, 1) && estimate.value > MARGIN;
  const defeatsOf = (variant: number): Labelled[] =>
    rivalsOf(variant)
      .flatMap((rival) => duels(variant, rival, strict))
      .filter(isDefeat)
      .sort((a, b) => b.estimate.value - a.estimate.value);

  const leaders = halves.map(([, own]) => orderIn(own)[0]);
  const swaps =
    leaders[0] === leaders[1] ? [] : halves.flatMap((half, i) => duels(leaders[1 - i], leaders[i], strict, [half]));
  const bySize = { halves: swaps, changesWithSize: swaps.length > 0 && swaps.every(isDefeat) };
  if (order.every((variant) => defeatsOf(variant).length > 0))
    return { outcome: 'changes', evidence: defeatsOf(order[0]).slice(0, 1), ...bySize };

  const leads = rivalsOf(order[0]).flatMap((rival) => duels(rival, order[0], ALPHA));
  const leadsBy = (factor: number): boolean => leads.every(({ estimate }) => isAbove(estimate, factor));
  const nearest = duels(order[1], order[0], ALPHA).slice(0, 1);
  return { outcome: leadsBy(1) ? 'one wins' : leadsBy(1 / MARGIN) ? 'tie' : 'open', evidence: nearest, ...bySize };
}
