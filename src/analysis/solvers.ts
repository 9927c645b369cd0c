import { distinct, groupBy } from '../support/arrays.js';
import { compare, type HeadToHead, isAhead } from './compare.js';
import { isSameFormulation, sameFormulations } from './factors.js';
import { type Formulation, has, isBareMethod, PAPER, withFlows } from './formulations.js';
import { type Network, networksOf, sizeClassesOf } from './networks.js';
import type { Ranking } from './ranking.js';
import type { Series } from './series.js';
import { type Contender, narrowed } from './timings.js';

/** The solvers on some formulations and networks. */
export interface Standing {
  label: string;
  /** Those on which some ratio rests. */
  networks: Network[];
  /** For each solver but the baseline's: its time over that one's. */
  ratios: HeadToHead[];
  /** The solver that is faster than each of the others; `records` are its comparisons with them. */
  fastest?: { series: Series; records: HeadToHead[] };
}

export interface SolverRow extends Standing {
  formulations: Formulation[];
  /** The same by classes of size, if it has several. */
  sizes: Standing[];
}

export interface SolverTable {
  /** `tuned` if any solver is: the others then have no tuned options. Older results have no track. */
  tuning?: string;
  baseline: Contender;
  solvers: Series[];
  rows: SolverRow[];
}

/** Step 5 decides whether a run is mostly LPs or mostly MIPs, and solvers differ in which they are good at. */
function groupOf(formulation: Formulation): string {
  const { method, flows } = formulation;
  const presolve = `${has(formulation, 'presolve') ? 'with' : 'without'} presolve`;
  return withFlows(method.name === PAPER.method ? presolve : method.name, flows, method.flows);
}

function standingOf(label: string, solvers: readonly Series[], fields: readonly Contender[][]): Standing {
  const against = (a: number, b: number): HeadToHead => compare(sameFormulations(fields[a], fields[b]));
  const records = solvers.map((_, a) => [...solvers.keys()].filter((b) => b !== a).map((b) => against(a, b)));
  const best = records.findIndex((own) => own.every(isAhead));
  const ratios = records.slice(1).map(([overBaseline]) => overBaseline);
  return {
    label,
    networks: networksOf(ratios.flatMap((own) => own.ratios)),
    ratios,
    fastest: best < 0 ? undefined : { series: solvers[best], records: records[best] },
  };
}

/**
 * The answer to "which solver". So that its columns can be read against each other, it uses the formulations that most
 * solvers ran, and of those the paper's and the other methods without switches, if there are any. `main` gives their order.
 */
export function solverTable(main: readonly Contender[], { baseline, rows }: Ranking): SolverTable {
  const solvers = distinct(
    [baseline, ...main.filter((own) => rows.some(({ contender }) => contender === own))].map(({ series }) => series),
  );
  const contenders = solvers.map((series) => main.filter((own) => own.series === series));
  const takers = ({ formulation }: Contender): number =>
    contenders.filter((own) => own.some((other) => isSameFormulation(formulation, other.formulation))).length;
  const most = Math.max(2, ...contenders[0].map(takers));
  const shared = contenders[0].filter((contender) => takers(contender) === most);
  const usual = shared.filter(({ formulation }) => formulation.ofPaper || isBareMethod(formulation));
  const groups = groupBy(usual.length > 0 ? usual : shared, ({ formulation }) => groupOf(formulation));
  return {
    tuning: solvers.some(({ factors }) => factors.tuning === 'tuned') ? 'tuned' : baseline.series.factors.tuning,
    baseline,
    solvers,
    rows: [...groups].map(([label, group]) => {
      const fields = contenders.map((own) => sameFormulations(own, group).map(([contender]) => contender));
      const overall = standingOf(label, solvers, fields);
      const sizes = sizeClassesOf(overall.networks).map(([size, networks]) =>
        standingOf(
          size,
          solvers,
          fields.map((own) => own.map((contender) => narrowed(contender, networks))),
        ),
      );
      return { ...overall, formulations: group.map(({ formulation }) => formulation), sizes };
    }),
  };
}
