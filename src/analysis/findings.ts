import type { Results } from '../experiment/results.js';
import { distinct } from '../support/arrays.js';
import { judgeClaims } from './claims/index.js';
import type { JudgedClaim } from './claims/judgement.js';
import { type Comparison, comparisonsOf, factorBetween } from './factors.js';
import { byNetwork, type Network } from './networks.js';
import { paperSettings } from './paper.js';
import { rank, type Ranking } from './ranking.js';
import { baselineOf } from './selection.js';
import { type Tally, tallyOf } from './tally.js';
import { bySeries, type Clock, mainSettings, runsOf, type Setting, settingsOf } from './timings.js';

/** The analysis of some results by one clock. */
export interface Findings {
  results: Pick<Results, 'name' | 'entries' | 'others' | 'duplicates'>;
  clock: Clock;
  tally: Tally;
  networks: Network[];
  /** All of them, and those that are compared. */
  settings: Setting[];
  main: Setting[];
  comparisons: Comparison[];
  /** The baseline's series and the other solvers that can be compared with it, all against the baseline. */
  ranking?: Ranking;
  /** For each series, against the baseline's formulation on that series, or else its own first. */
  rankings: Ranking[];
  /** On the paper's flows, and on swarm flows. */
  claims: JudgedClaim[];
  swarmClaims: JudgedClaim[];
  /** The same analysis of the paper's own times. */
  paper: Pick<Findings, 'settings' | 'comparisons' | 'claims'>;
}

let paper: Findings['paper'] | undefined;

function analysePaper(): Findings['paper'] {
  const settings = paperSettings();
  return { settings, comparisons: comparisonsOf(settings), claims: judgeClaims(settings) };
}

export function findingsOf(
  results: Findings['results'],
  clock: Clock,
  baselineNames: readonly string[] = [],
): Findings {
  const { name, entries, others } = results;
  const settings = settingsOf(entries, clock);
  const main = mainSettings(settings);
  const baseline = baselineOf(main, baselineNames);
  const groups = bySeries(main).sort(([a], [b]) => Number(b === baseline?.series) - Number(a === baseline?.series));
  const allSeries = groups.map(([series]) => series);
  const rivals = groups.filter(([series], i) => i === 0 || factorBetween(series, allSeries[0], allSeries) === 'solver');

  const withResult = (runs: Results['entries']): number => runs.filter(({ result }) => result).length;
  const superseded = withResult(entries) - withResult(runsOf(settings));
  return {
    results: { name, entries, others, duplicates: results.duplicates + superseded },
    clock,
    tally: tallyOf(entries),
    networks: distinct(settings.flatMap(({ timings }) => [...timings.keys()])).sort(byNetwork),
    settings,
    main,
    comparisons: comparisonsOf(main, baseline?.series),
    ranking:
      baseline &&
      rank(
        rivals.flatMap(([, own]) => own),
        baseline,
      ),
    rankings: groups.map(([, own]) =>
      rank(own, own.find(({ formulation }) => formulation === baseline?.formulation) ?? own[0]),
    ),
    claims: judgeClaims(main, 'edges', baseline?.series),
    swarmClaims: judgeClaims(main, 'swarms', baseline?.series),
    paper: (paper ??= analysePaper()),
  };
}
