import { KINDS } from '../community/generate.js';
import type { Switch } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import { counted } from '../support/words.js';
import { type Cell, cellsBy, isPaperVariant, timed } from './cells.js';
import { type Effect, effectsOf, findingOf } from './effects.js';
import { totalOf } from './entries.js';
import { commonExponent, type Estimate, meanRatio } from './statistics.js';
import { interval } from '../report/table.js';

export type Verdict = 'holds' | 'does not hold' | 'too little data';

export interface Finding {
  series: string;
  verdict: Verdict;
  evidence: string;
}

export interface JudgedClaim {
  claim: string;
  rule: string;
  /** It holds when it holds on some solver and, unless one solver is proof enough, fails on none. */
  verdict: Verdict;
  findings: Finding[];
}

/** Judges the runs of one solver; undefined when they say nothing. */
type Judge = (cells: Cell[], effects: Effect[]) => [Verdict, string] | undefined;

/** "Hardly matters" is read as: within this factor, either way. */
const MARGIN = 1.25;

function verdictOf(holds: boolean, fails: boolean): Verdict {
  return holds ? 'holds' : fails ? 'does not hold' : 'too little data';
}

const isAbove = (estimate: Estimate | undefined, bound: number): boolean => (estimate?.low ?? -Infinity) > bound;
const isBelow = (estimate: Estimate | undefined, bound: number): boolean => (estimate?.high ?? Infinity) < bound;

const kindsAreOrdered: Judge = (cells) => {
  const triples = [...groupBy(timed(cells), ({ variant, size }) => `${variant} ${size}`).values()]
    .map((own) => KINDS.flatMap((kind) => own.find((cell) => cell.kind === kind)?.mean ?? []))
    .filter((times) => times.length === KINDS.length);
  const steps = [1, 2].map((k) => meanRatio(triples.map((times) => times[k] / times[k - 1])));
  if (triples.length === 0) return undefined;
  const evidence = steps.map((step, k) => `${KINDS[k + 1]} / ${KINDS[k]} ${interval(step)}`).join('; ');
  return [
    verdictOf(
      steps.every((step) => isAbove(step, 1)),
      steps.some((step) => isBelow(step, 1)),
    ),
    evidence,
  ];
};

const growsWithSize: Judge = (cells) => {
  const groups = [...groupBy(timed(cells), ({ variant, kind }) => `${variant} ${kind}`).values()];
  const exponent = commonExponent(
    groups.map((own) => own.map(({ edges, mean }) => [Math.max(1, edges), mean] as const)),
  );
  return exponent && [verdictOf(isAbove(exponent, 0), isBelow(exponent, 0)), `exponent ${interval(exponent)}`];
};

const presolveHelpsMost: Judge = (_, effects) => {
  const own = effects.find((effect) => effect.switch === 'presolve');
  const others = effects.filter((effect) => effect !== own && effect.estimate);
  if (!own?.estimate) return undefined;
  const { value, low = 0 } = own.estimate;
  const holds =
    findingOf(own) === 'faster' &&
    others.length > 0 &&
    others.every(({ estimate }) => (estimate as Estimate).value > value);
  return [
    verdictOf(holds, findingOf(own) === 'slower' || others.some(({ estimate }) => isBelow(estimate, low))),
    `ratio ${interval(own.estimate)}`,
  ];
};

const mccormickSlows: Judge = (_, effects) => {
  const { ratios = [], estimate } = effects.find((effect) => effect.switch === 'mccormick') ?? {};
  const slower = ratios.filter((ratio) => ratio > 1).length;
  const exception = ratios.some((ratio) => ratio < 1 / MARGIN);
  const verdict = verdictOf(isAbove(estimate, 1) && !exception, isBelow(estimate, 1) || exception);
  return estimate && [verdict, `ratio ${interval(estimate)}, slower in ${slower} of ${ratios.length}`];
};

const hardlyMatters =
  (name: Switch): Judge =>
  (_, effects) => {
    const estimate = effects.find((effect) => effect.switch === name)?.estimate;
    const verdict = verdictOf(
      isAbove(estimate, 1 / MARGIN) && isBelow(estimate, MARGIN),
      isBelow(estimate, 1 / MARGIN) || isAbove(estimate, MARGIN),
    );
    return estimate && [verdict, `ratio ${interval(estimate)}`];
  };

const noneWinsEverywhere: Judge = (cells) => {
  const fields = [...groupBy(timed(cells), ({ community }) => community).values()];
  const most = Math.max(2, ...fields.map((field) => field.length));
  const winners = fields
    .filter((field) => field.length > most / 2 && field.length > 1)
    .map((field) => field.reduce((best, cell) => (cell.mean < best.mean ? cell : best)).variant);
  const different = distinct(winners);
  return winners.length > 0
    ? [
        verdictOf(different.length > 1, winners.length > 2),
        `won by ${different.join(', ')} on ${counted(winners.length, 'network')}`,
      ]
    : undefined;
};

const optimaDiffer: Judge = (cells) => {
  const entries = cells.flatMap((cell) => cell.entries);
  const [calls, repairs] = [totalOf(entries, 'mipCalls'), totalOf(entries, 'repairs')];
  const wrong = entries.filter(({ status }) => status === 'wrong').length;
  return calls > 0
    ? [
        verdictOf(repairs + wrong > 0, calls >= 100),
        `${counted(repairs, 'repair')} in ${counted(calls, 'MIP')}, ${counted(wrong, 'wrong answer')}`,
      ]
    : undefined;
};

const withinMargin = `The interval of its ratio lies within a factor of ${MARGIN}; it fails when the interval lies outside.`;
const CLAIMS: [claim: string, rule: string, judge: Judge, oneIsEnough?: boolean][] = [
  [
    'The kind of network dominates: balanced < overdemand < oversupply',
    'At equal variant and size, both intervals lie above 1.',
    kindsAreOrdered,
  ],
  [
    "Time grows with the graph's size",
    'Within a kind and variant, time grows as a power of the edges whose interval lies above 0.',
    growsWithSize,
  ],
  ['presolve helps most', 'It is measurably faster, and its ratio is the lowest of all switches.', presolveHelpsMost],
  [
    'mccormick always slows',
    `It is measurably slower; it fails when it is faster overall, or by a factor of ${MARGIN} in a pair.`,
    mccormickSlows,
  ],
  ['bound hardly matters', withinMargin, hardlyMatters('bound')],
  ['start hardly matters', withinMargin, hardlyMatters('start')],
  ['product-start hardly matters', withinMargin, hardlyMatters('product-start')],
  [
    'No variant wins everywhere',
    'The fastest variant differs between networks; it fails when one wins on three or more and no other wins.',
    noneWinsEverywhere,
  ],
  [
    'Solvers differ in the optimum they reach',
    'Step 6 needed a repair or gave a wrong answer, on any one solver; it fails when neither happens in 100 MIPs.',
    optimaDiffer,
    true,
  ],
];

/** Puts the paper's claims to some results: ours, or the paper's own. */
export function judgeClaims(cells: readonly Cell[]): JudgedClaim[] {
  const solvers = cellsBy(cells.filter(isPaperVariant), 'series').map(([series, own]) => ({
    series,
    own,
    effects: effectsOf(own),
  }));
  return CLAIMS.map(([claim, rule, judge, oneIsEnough = false]) => {
    const findings = solvers.flatMap(({ series, own, effects }): Finding[] => {
      const found = judge(own, effects);
      return found ? [{ series, verdict: found[0], evidence: found[1] }] : [];
    });
    const any = (verdict: Verdict): boolean => findings.some((finding) => finding.verdict === verdict);
    const fails = any('does not hold');
    return { claim, rule, findings, verdict: verdictOf(any('holds') && (oneIsEnough || !fails), fails) };
  });
}
