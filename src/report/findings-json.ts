// findings.json is read by users' programs: keys may be added, but none may go or change its type or meaning.
import type { Findings } from '../analysis/findings.js';
import { machinesOf } from '../analysis/machines.js';
import type { Network } from '../analysis/networks.js';
import { agreementsOf, spreadsOf } from '../analysis/precision.js';
import { meanTimes } from '../analysis/ranking.js';
import { bySeries } from '../analysis/timings.js';
import { distinct } from '../support/arrays.js';
import { accuracyOf, cellsOf, coverageOf, differencesAmong, isPaperContender, troublesOf } from './json/cells.js';
import { claimData, claimsData } from './json/claims.js';
import { comparisonData, effectsData } from './json/effects.js';
import { predictionOf } from './json/predictions.js';
import { baselineRanking, fieldOf, scoreRanking } from './json/rankings.js';

const VERSION = 1;

/** What is said both of our times and of the paper's. */
function judged(found: Findings['paper']): object {
  const { contenders, comparisons } = found;
  const fields = new Map(
    bySeries(contenders.filter(isPaperContender)).map(([{ name }, own]) => [
      name,
      fieldOf(cellsOf(own).filter(({ mean }) => mean)),
    ]),
  );
  return {
    effects: effectsData(comparisons),
    ...claimsData(found, fields),
    predictions: [...fields.values()].flatMap(predictionOf),
  };
}

export function findingsJson(findings: Findings): string {
  const { results, clock, networks, contenders, main, comparisons, claims, ranking, paper } = findings;
  const cells = cellsOf(contenders);
  const data = {
    version: VERSION,
    name: results.name,
    clock,
    tally: findings.tally,
    leftOut: { others: results.others, duplicates: results.duplicates },
    differences: differencesAmong(contenders),
    methods: distinct(results.entries.map(({ method = 1 }) => method)).sort((a, b) => a - b),
    machines: machinesOf(results.entries),
    // Copies, since the networks themselves are written as their names.
    networks: networks.map((network) => ({ ...network })),
    coverage: coverageOf(cells),
    cells,
    ...judged({ contenders: main, comparisons, claims }),
    swarmClaims: findings.swarmClaims.map((claim) => claimData(claim)),
    comparisons: comparisons.map(comparisonData),
    ranking: scoreRanking(main),
    paperRanking: scoreRanking(main.filter(isPaperContender)),
    rankings: bySeries(main).map(([, own]) => scoreRanking(own)),
    baselineRanking: ranking && baselineRanking(ranking),
    baselineRankings: findings.rankings.map(baselineRanking),
    summary: meanTimes(main),
    agreements: agreementsOf(contenders),
    spreads: spreadsOf(contenders),
    accuracy: contenders.map(accuracyOf),
    troubles: contenders.flatMap(troublesOf),
    paper: judged(paper),
  };
  const all: Network[] = [...networks, ...paper.contenders.flatMap(({ timings }) => [...timings.keys()])];
  const names = new Map<unknown, string>(all.map((network) => [network, network.name]));
  const short = (_: string, value: unknown): unknown => {
    if (typeof value === 'number') return Number.isInteger(value) ? value : Number(value.toPrecision(7));
    return typeof value === 'object' ? (names.get(value) ?? value) : value;
  };
  return `${JSON.stringify(data, short)}\n`;
}
