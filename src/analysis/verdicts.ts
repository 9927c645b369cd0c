import { distinct, groupBy } from '../support/arrays.js';
import { bySeries, type Cell, isPaperVariant, withoutSideStudies } from './cells.js';
import { CLAIMS, type Judgement, type Verdict } from './paper-claims.js';
import { effectsOf } from './effects.js';
import { type Network, networksOf } from './networks.js';
import { type Duel, duelsOf } from './optima.js';
import { LEAST_NETWORKS, RARE_SHARE } from './rules.js';
import { areApart } from './statistics.js';

export interface SolverVerdict extends Omit<Judgement, 'basis'> {
  series: string;
  networks: Network[];
}

export interface JudgedClaim {
  claim: string;
  rule: string;
  verdict: Verdict;
  /** For `depends`. */
  on: string[];
  /** Some of its evidence rests on estimates. */
  estimated: boolean;
  solvers: SolverVerdict[];
  /** In place of `solvers`, for the claim that compares them. */
  duels: Duel[];
}

/** A small effect is a tie on one solver and holds on the next by luck, so a tie contradicts only what lies apart from it. */
function disagree(a: SolverVerdict, b: SolverVerdict): boolean {
  const verdicts = [a.verdict, b.verdict];
  if (a.verdict === b.verdict) return false;
  if (!verdicts.includes('tie') || verdicts.includes('depends')) return true;
  const couples = a.evidence.flatMap((ours) =>
    b.evidence.filter(({ label }) => label === ours.label).map((theirs) => [ours.estimate, theirs.estimate]),
  );
  return couples.length === 0 || couples.some(([ours, theirs]) => areApart(ours, theirs));
}

/**
 * Solvers that disagree give `depends`. Otherwise most of those with enough networks must reach a verdict, or every
 * further solver would be a further chance of a false one.
 */
function combine(solvers: readonly SolverVerdict[]): Pick<JudgedClaim, 'verdict' | 'on'> {
  const able = solvers.filter(({ networks }) => networks.length >= LEAST_NETWORKS);
  const decided = able.filter(({ verdict }) => verdict !== 'too little data');
  const on = distinct(decided.flatMap((solver) => solver.on ?? []));
  if (decided.some((a) => decided.some((b) => disagree(a, b))))
    return { verdict: 'depends', on: ['the solver', ...on] };
  const reached = [...groupBy(decided, ({ verdict }) => verdict)].find(([, own]) => 2 * own.length > able.length);
  return reached ? { verdict: reached[0], on } : { verdict: 'too little data', on: [] };
}

function optimaDiffer(cells: readonly Cell[]): JudgedClaim {
  const duels = duelsOf(cells);
  const tied = duels.length > 0 && duels.every(({ outcome }) => outcome === 'tie');
  return {
    claim: 'Solvers differ in the optimum they reach',
    rule: `Holds when one solver is wrong or repaired more often than another, by a sign test over the networks. A tie when any two go wrong on measurably less than ${100 * RARE_SHARE}% of the networks that have whole runs.`,
    verdict: duels.some(({ outcome }) => outcome === 'differ') ? 'holds' : tied ? 'tie' : 'too little data',
    ...{ on: [], estimated: false, solvers: [], duels },
  };
}

/** Puts the paper's claims to some results: ours, or the paper's own. */
export function judgeClaims(all: readonly Cell[]): JudgedClaim[] {
  const cells = withoutSideStudies(all).filter(isPaperVariant);
  const series = bySeries(cells).map(([name, own]) => ({ name, own, effects: effectsOf(own) }));
  const judged = CLAIMS.map(({ claim, rule, judge }): JudgedClaim => {
    const solvers = series.flatMap(({ name, own, effects }): SolverVerdict[] => {
      const found = judge(own, effects);
      if (!found) return [];
      const { basis, ...judgement } = found;
      return [{ ...judgement, series: name, networks: networksOf(basis) }];
    });
    const estimated = solvers.some(({ evidence }) => evidence.some(({ estimate }) => estimate?.estimated));
    return { claim, rule, ...combine(solvers), estimated, solvers, duels: [] };
  });
  return [...judged, optimaDiffer(cells)];
}
