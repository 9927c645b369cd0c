// findings.json: what the page shows, for programs. It selects and names; every figure comes from the analysis.
import { compare, type HeadToHead } from '../analysis/compare.js';
import type { JudgedClaim } from '../analysis/claims/judgement.js';
import type { Comparison } from '../analysis/factors.js';
import type { Findings } from '../analysis/findings.js';
import { PAPER } from '../analysis/formulations.js';
import type { Ranking } from '../analysis/ranking.js';
import type { SolverTable, Standing } from '../analysis/solvers.js';
import type { Contender } from '../analysis/timings.js';

const VERSION = 2;

function settingOf({ series, formulation: { variant, flows } }: Contender): object {
  return { solver: series.name, variant, flows };
}

function resultOf({ time, verdict, qualified, dependences, won, tied, lost, limits, failures }: HeadToHead): object {
  return { time, verdict, qualified, dependences, won, tied, lost, limits, failures };
}

function comparisonOf(comparison: Comparison): object {
  const { factor, this: ours, other, switch: changed, pairs } = comparison;
  return {
    ...{ factor, this: ours, other, switch: changed?.name, ...resultOf(comparison) },
    pairs: pairs.map((pair) => ({ this: settingOf(pair[0]), other: settingOf(pair[1]), ...resultOf(compare([pair])) })),
  };
}

function solverRows({ tuning, solvers, rows }: SolverTable): object[] {
  const standingOf = ({ label, networks, fastest, ratios }: Standing): object => ({
    label,
    networks: networks.map(({ name }) => name),
    fastest: fastest?.series.name,
    ratios: ratios.map((result, i) => ({ this: solvers[i + 1].name, other: solvers[0].name, ...resultOf(result) })),
  });
  return rows.map((row) => ({
    ...standingOf(row),
    tuning,
    variants: row.formulations.map(({ variant }) => variant),
    sizes: row.sizes.map(standingOf),
  }));
}

function rankingOf({ baseline, rows }: Ranking): object {
  return {
    baseline: settingOf(baseline),
    rows: rows.map((row) => ({ ...settingOf(row.contender), ...resultOf(row) })),
  };
}

function claimOf({ solvers, ...claim }: JudgedClaim): object {
  return {
    ...claim,
    shown: undefined,
    solvers: solvers.map(({ series, networks, ...own }) => ({ solver: series, ...own, networks: networks.length })),
  };
}

export function findingsJson(findings: Findings): string {
  const { results, clock, tally, networks, comparisons, ranking, rankings, claims, otherClaims, paper } = findings;
  const byFlows = new Map([[PAPER.flows, claims], ...otherClaims]);
  const data = {
    version: VERSION,
    name: results.name,
    clock,
    tally,
    networks,
    solvers: findings.tracks.flatMap(solverRows),
    comparisons: comparisons.map(comparisonOf),
    ranking: ranking && rankingOf(ranking),
    rankings: rankings.map(rankingOf),
    claims: Object.fromEntries([...byFlows].map(([flows, own]) => [flows, own.map(claimOf)])),
    paper: { comparisons: paper.comparisons.map(comparisonOf), claims: paper.claims.map(claimOf) },
  };
  return `${JSON.stringify(data)}\n`;
}
