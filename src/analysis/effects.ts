import { parseVariant, type Switch, SWITCHES } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import { type Cell, cellsBy, timed } from './cells.js';
import { type Estimate, meanRatio } from './statistics.js';

/** The paper's pairs: the first variant has the switch, and the second differs in nothing else. */
const PAIRS: Partial<Record<Switch, string>> = {
  presolve: 'ref:1 8:7 9:6 10:4 11:5',
  mccormick: '3:4 2:7',
  bound: '4:5 7:6 8:9 10:11',
  start: '2:3 6:5 7:4 8:10 9:11',
  'product-start': '1:2',
};

export interface Effect {
  series: string;
  switch: Switch;
  /** Time with the switch over time without, for each pair and community. */
  ratios: number[];
  estimate?: Estimate;
  /** Pairs in which a run went wrong, and which so have no ratio. */
  dropped: number;
}

/** Equal for two names of the same variant, such as 3 and 4+mccormick. */
function signature(name: string): string {
  const { dual, switches } = parseVariant(name);
  return [dual, ...switches].join();
}

/** The pairs that a solver's variants allow. Where it lacks a bilinear pair, the pair's linear forms stand in. */
function pairsOf(name: Switch, variants: string[]): string[][] {
  const present = new Set(variants.map(signature));
  const wanted = PAIRS[name]?.split(' ').map((pair) => pair.split(':'));
  const choices =
    wanted?.map((pair) => [pair, pair.map((variant) => `${variant}+mccormick`)]) ??
    variants.map((variant) => [[`${variant}+${name}`, variant]]);
  const found = choices.map((forms) =>
    forms.map((pair) => pair.map(signature)).find(([on, off]) => on !== off && present.has(on) && present.has(off)),
  );
  return distinct(found.flatMap((pair) => pair?.join(' ') ?? [])).map((pair) => pair.split(' '));
}

export function effectsOf(cells: readonly Cell[]): Effect[] {
  const tried = cells.filter(({ status }) => status !== 'unsupported' && status !== 'missing');
  return cellsBy(tried, 'series').flatMap(([series, own]) => {
    const communities = [...groupBy(own, ({ community }) => community).values()].map((some) =>
      groupBy(some, ({ variant }) => signature(variant)),
    );
    return SWITCHES.flatMap((name): Effect[] => {
      const met = pairsOf(name, distinct(own.map(({ variant }) => variant))).flatMap((pair) =>
        communities
          .filter((bySignature) => pair.every((side) => bySignature.has(side)))
          .map((bySignature) => pair.map((side) => timed(bySignature.get(side) ?? []).at(0))),
      );
      const ratios = met.flatMap(([on, off]) => (on && off ? [on.mean / off.mean] : []));
      return met.length > 0
        ? [{ series, switch: name, ratios, estimate: meanRatio(ratios), dropped: met.length - ratios.length }]
        : [];
    });
  });
}

export function findingOf({ estimate }: Effect): 'faster' | 'slower' | 'no measurable effect' | 'too little data' {
  if (estimate?.low === undefined || estimate.high === undefined) return 'too little data';
  return estimate.high < 1 ? 'faster' : estimate.low > 1 ? 'slower' : 'no measurable effect';
}
