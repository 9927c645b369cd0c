import { bySeries, type Cell, isPaperVariant, withoutSideStudies } from './cells.js';
import { CLAIMS, type Judgement, type Verdict } from './paper-claims.js';
import { effectsOf } from './effects.js';
import { type Network, networksOf } from './networks.js';
import { type Duel, duelsOf } from './optima.js';
import { LEAST_NETWORKS, RARE_SHARE } from './rules.js';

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

/**
 * Solvers that reach different verdicts give `depends`. Otherwise half of those with enough networks must reach it, or
 * every further solver would be a further chance of a false one.
 */
function combine(solvers: readonly SolverVerdict[]): Pick<JudgedClaim, 'verdict' | 'on'> {
  const able = solvers.filter(({ networks }) => networks.length >= LEAST_NETWORKS);
  const decided = able.filter(({ verdict }) => verdict !== 'too little data');
  const disagree = decided.some(({ verdict }) => verdict !== decided[0].verdict);
  if (decided.length === 0 || (!disagree && 2 * decided.length < able.length))
    return { verdict: 'too little data', on: [] };
  const on = new Set([...(disagree ? ['the solver'] : []), ...decided.flatMap((solver) => solver.on ?? [])]);
  return { verdict: disagree ? 'depends' : decided[0].verdict, on: [...on] };
}

function optimaDiffer(cells: readonly Cell[]): JudgedClaim {
  const duels = duelsOf(cells);
  const tied = duels.length > 0 && duels.every(({ outcome }) => outcome === 'tie');
  return {
    claim: 'Solvers differ in the optimum they reach',
    rule: `Holds when one solver is wrong or repaired more often than another, by a sign test over the networks. A tie when any two go wrong on measurably less than ${100 * RARE_SHARE}% of networks.`,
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
