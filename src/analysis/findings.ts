import type { Results } from '../experiment/results.js';
import { distinct } from '../support/arrays.js';
import { judgeClaims } from './claims/index.js';
import type { JudgedClaim } from './claims/judgement.js';
import { matchesOf } from './compare.js';
import { type Comparison, comparisonsOf, factorBetween } from './factors.js';
import { byFlows, PAPER } from './formulations.js';
import { byNetwork, byText, type Network } from './networks.js';
import { paperContenders } from './paper.js';
import { rank, type Ranking } from './ranking.js';
import { baselineOf } from './selection.js';
import { differences, type Series } from './series.js';
import { type SolverTable, solverTable } from './solvers.js';
import { type Tally, tallyOf } from './tally.js';
import { bySeries, type Clock, mainContenders, runsOf, type Contender, contendersOf } from './timings.js';

/** The analysis of some results by one clock. */
export interface Findings {
  results: Pick<Results, 'name' | 'entries' | 'others' | 'duplicates'>;
  clock: Clock;
  tally: Tally;
  networks: Network[];
  /** All of them, and those that are compared. */
  contenders: Contender[];
  main: Contender[];
  comparisons: Comparison[];
  /** The baseline's series and the other solvers that can be compared with it, all against the baseline. */
  ranking?: Ranking;
  /** The solvers on each track that ran, stock first. */
  tracks: SolverTable[];
  /** For each series, against the baseline's formulation on that series, or else its own first. */
  rankings: Ranking[];
  /** On the paper's flows, and by each other flow model. */
  claims: JudgedClaim[];
  otherClaims: Map<string, JudgedClaim[]>;
  /** The same analysis of the paper's own times. */
  paper: Pick<Findings, 'contenders' | 'comparisons' | 'claims'>;
}

let paper: Findings['paper'] | undefined;

function analysePaper(): Findings['paper'] {
  const contenders = paperContenders();
  return { contenders, comparisons: comparisonsOf(contenders), claims: judgeClaims(contenders) };
}

/** One variant on a flow model is a test of the flows, and not of the claims, so two must have met. */
function otherClaimsOf(main: readonly Contender[], baseline?: Series): Findings['otherClaims'] {
  const papers = main.filter(({ formulation }) => formulation.ofPaper && formulation.flows !== PAPER.flows);
  const met = (a: Contender, b: Contender): boolean =>
    a !== b && a.series === b.series && a.formulation.flows === b.formulation.flows && matchesOf([a, b]).length > 0;
  const tested = papers.filter((a) => papers.some((b) => met(a, b))).map(({ formulation }) => formulation.flows);
  return new Map(
    distinct(tested)
      .sort(byFlows)
      .map((flows) => [flows, judgeClaims(main, flows, baseline)]),
  );
}

function rankSolvers(contenders: readonly Contender[], baseline: Contender): Ranking {
  const all = distinct(contenders.map(({ series }) => series));
  const rivals = all.filter((series) => factorBetween(series, baseline.series, all) === 'solver');
  return rank(
    [baseline.series, ...rivals].flatMap((series) => contenders.filter((own) => own.series === series)),
    baseline,
  );
}

function tracksOf(main: readonly Contender[], baseline: Contender): Ranking[] {
  const { tuning } = baseline.series.factors;
  const others = main.filter(({ series: { factors } }) => tuning && factors.tuning && factors.tuning !== tuning);
  const twins = others.filter(({ series }) => differences(series, baseline.series).join() === 'tuning');
  const other = baselineOf(twins, []) ?? baselineOf(others, []);
  return [rankSolvers(main, baseline), ...(other ? [rankSolvers(others, other)] : [])];
}

export function findingsOf(
  results: Findings['results'],
  clock: Clock,
  baselineNames: readonly string[] = [],
): Findings {
  const { name, entries, others } = results;
  const contenders = contendersOf(entries, clock);
  const main = mainContenders(contenders);
  const baseline = baselineOf(main, baselineNames);
  const groups = bySeries(main).sort(([a], [b]) => Number(b === baseline?.series) - Number(a === baseline?.series));
  const tracks = baseline ? tracksOf(main, baseline) : [];

  const withResult = (runs: Results['entries']): number => runs.filter(({ result }) => result).length;
  const superseded = withResult(entries) - withResult(runsOf(contenders));
  return {
    results: { name, entries, others, duplicates: results.duplicates + superseded },
    clock,
    tally: tallyOf(entries),
    networks: distinct(contenders.flatMap(({ timings }) => [...timings.keys()])).sort(byNetwork),
    contenders,
    main,
    comparisons: comparisonsOf(main, baseline?.series),
    ranking: tracks.at(0),
    tracks: tracks.map((track) => solverTable(main, track)).sort((a, b) => byText(a.tuning ?? '', b.tuning ?? '')),
    rankings: groups.map(([, own]) =>
      rank(own, own.find(({ formulation }) => formulation === baseline?.formulation) ?? own[0]),
    ),
    claims: judgeClaims(main, PAPER.flows, baseline?.series),
    otherClaims: otherClaimsOf(main, baseline?.series),
    paper: (paper ??= analysePaper()),
  };
}
