import { distinct } from '../support/arrays.js';
import { type Accuracy, accuraciesOf, type Tally, tallyOf, type Trouble, troublesOf } from './accuracy.js';
import { type Agreement, agreementsOf } from './agreement.js';
import { bySeries, type Cell, cellsOf, type Clock, isPaperVariant, withoutSideStudies, withTwins } from './cells.js';
import { type Coverage, coverageOf } from './coverage.js';
import { type Effect, effectsOf } from './effects.js';
import type { Results } from './entries.js';
import { type Machine, machinesOf } from './machines.js';
import { type Network, networksOf } from './networks.js';
import { paperCells } from './paper.js';
import { type Prediction, predictionsOf } from './predictors.js';
import { rank, type Ranking, summarise, type SummaryColumn } from './ranking.js';
import { type Difference, placeRuns } from './series.js';
import { type Spread, spreadsOf } from './spread.js';
import { judgeClaims, type JudgedClaim } from './verdicts.js';

/** Of findings.json. */
const FINDINGS_VERSION = 1;

/** All that a report says, by one clock. */
export interface Findings {
  name: string;
  clock: Clock;
  tally: Tally;
  /** Results that are in no figure: of an earlier experiment, or of a run for which another result stands. */
  leftOut: { others: number; duplicates: number };
  /** What keeps some runs from being compared with others. */
  differences: Difference[];
  methods: number[];
  machines: Machine[];
  networks: Network[];
  cells: Cell[];
  coverage: Coverage[];
  effects: Effect[];
  claims: JudgedClaim[];
  predictions: Prediction[];
  /** Of all variants on all solvers, of the paper's variants on all solvers, and on each solver. */
  ranking: Ranking;
  paperRanking: Ranking;
  rankings: Ranking[];
  summary: SummaryColumn[];
  agreements: Agreement[];
  spreads: Spread[];
  accuracy: Accuracy[];
  troubles: Trouble[];
  /** The same analysis of the paper's own times. */
  paper: Pick<Findings, 'cells' | 'effects' | 'claims' | 'predictions'>;
}

function judged(cells: Cell[]): Findings['paper'] {
  const main = withoutSideStudies(cells);
  return { cells, effects: effectsOf(main), claims: judgeClaims(cells), predictions: predictionsOf(main) };
}

let paper: Findings['paper'] | undefined;

export function findingsOf({ name, entries, others, duplicates }: Results, clock: Clock): Findings {
  const { runs, differences } = placeRuns(entries);
  const cells = cellsOf(runs, clock);
  const main = withoutSideStudies(cells);
  const counted = new Set(withTwins(cells).flatMap((cell) => cell.runs));
  const superseded = runs.filter((run) => run.result && !counted.has(run)).length;
  return {
    ...{ name, clock, tally: tallyOf(runs), leftOut: { others, duplicates: duplicates + superseded }, differences },
    methods: distinct(entries.map(({ method = 1 }) => method)).sort((a, b) => a - b),
    ...{ machines: machinesOf(runs), networks: networksOf(cells), coverage: coverageOf(cells), ...judged(cells) },
    ...{ ranking: rank(main), paperRanking: rank(main.filter(isPaperVariant)) },
    rankings: bySeries(main).map(([, own]) => rank(own)),
    ...{ summary: summarise(main), agreements: agreementsOf(cells), spreads: spreadsOf(cells) },
    ...{ accuracy: accuraciesOf(runs), troubles: troublesOf(runs) },
    paper: (paper ??= judged(paperCells())),
  };
}

/** The links back to single runs and to variants' descriptions, which results.jsonl has. */
const UNLISTED = new Set(['runs', 'calls', 'form', 'pair', 'cells']);

/** The findings without their links: a network is given by its name, but in the list of networks. */
export function findingsData(findings: Findings): unknown {
  const networks = new Set<unknown>([...findings.networks, ...networksOf(findings.paper.cells)]);
  const plain = (value: unknown): unknown => {
    if (typeof value === 'number') return Number.isInteger(value) ? value : Number(value.toPrecision(7));
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(plain);
    if (networks.has(value) && 'name' in value) return value.name;
    const fields: [string, unknown][] = Object.entries(value);
    const kept = fields.filter(([key, field]) => !UNLISTED.has(key) || typeof field !== 'object');
    return Object.fromEntries(kept.map(([key, field]) => [key, plain(field)]));
  };
  const parts = Object.entries(findings).map(([key, part]) => [key, key === 'networks' ? part : plain(part)] as const);
  return { version: FINDINGS_VERSION, ...Object.fromEntries(parts) };
}
