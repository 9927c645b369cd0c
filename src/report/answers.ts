// The three answers with which a report opens.
import type { HeadToHead } from '../analysis/compare.js';
import type { Findings } from '../analysis/findings.js';
import { has, isBareMethod, PAPER } from '../analysis/formulations.js';
import { machinesOf } from '../analysis/machines.js';
import { agreementsOf } from '../analysis/precision.js';
import { leaderOf } from '../analysis/ranking.js';
import { differences, type Factor } from '../analysis/series.js';
import { type SolverTable, solverTable } from '../analysis/solvers.js';
import { bySeries, isFailed, runsOf, type Contender, wasRun } from '../analysis/timings.js';
import { busyWarning } from '../experiment/busy.js';
import { distinct, groupBy } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';
import { percent, present, ratioText, sizesOf } from './marks.js';
import type { Section } from './page.js';
import type { Table } from './table.js';

const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}.`;
export const and = (items: string[]): string => new Intl.ListFormat('en-GB').format(items);
/** The ratio over its interval, for a narrow column. */
const stacked = (result: HeadToHead): string => ratioText(result).replace(' (', '\n(');

export function whichSolver({ main, tracks }: Findings): Section {
  const title = 'Which solver?';
  const tables = tracks.map((ranking) => solverTable(main, ranking)).filter(({ rows }) => rows.length > 0);
  if (tables.length === 0)
    return { title, text: 'No two solvers ran the same variant on the same community and machine.' };
  const answers = tables.map(solversOnTrack);
  const leads = tables.map(({ tuning }) => (tables.length > 1 ? `On the ${tuning} track: ` : ''));
  return {
    title,
    text: answers.map(({ text }, i) => leads[i] + text).join(' '),
    tables: answers.map(({ table }) => table),
  };
}

function solversOnTrack({ tuning, solvers, rows }: SolverTable): { text: string; table: Table } {
  const clauses = rows.flatMap(({ label, formulations: [{ method }], fastest }) => {
    if (!fastest) return [];
    const on = fastest.records.flatMap(({ verdict, dependences }) =>
      verdict === 'depends' ? dependences.flatMap((own) => own.on) : [],
    );
    const caveats = present(
      on.length > 0 && `, by a margin that depends on ${and(distinct(on))}`,
      fastest.records.some(({ qualified }) => qualified) && ' where it finishes, but has more limits or failures',
    );
    const where = method.name === PAPER.method ? label : `on ${label}`;
    return [`${where}, ${fastest.series.name} is fastest${caveats.reverse().join('')}`];
  });
  const rest = clauses.length > 0 ? 'in the other rows, no solver' : 'no solver';
  const untuned = solvers.filter(({ factors }) => factors.tuning !== tuning).map(({ name }) => name);
  const note = present(untuned.length > 0 && `For lack of tuned options, ${and(untuned)} ran stock.`);
  const table = {
    title: `Time relative to ${solvers[0].name}${tuning ? `, on the ${tuning} track` : ''}`,
    note: note.at(0),
    head: ['variants', ...solvers.slice(1).map(({ name }) => name)],
    rows: rows.map(({ label, formulations, ratios }) => [
      formulations.every(isBareMethod) ? label : `${label}\n(${formulations.map(({ variant }) => variant).join(', ')})`,
      ...ratios.map(stacked),
    ]),
    numbersFrom: 1,
  };
  const all = present(...clauses, clauses.length < rows.length && `${rest} is shown to be fastest`);
  return { text: [...all.map(sentence), ...note].join(' '), table };
}

/** The leader if it beats all others, or else the switches that it shares with those that it does not beat. */
function describeLead(
  field: readonly Contender[],
  { leader, close }: NonNullable<ReturnType<typeof leaderOf>>,
): string {
  if (close.length === 0) return `${leader.formulation.name} is fastest`;
  const allHave = (some: readonly Contender[], name: string): boolean =>
    some.every(({ formulation }) => has(formulation, name));
  const shared = leader.formulation.switches
    .map(({ name }) => name)
    .filter((name) => allHave(close, name) && !allHave(field, name));
  return shared.length > 0 ? `those with ${and(shared)} are fastest` : 'none is shown to be fastest';
}

export function whichFormulation({ ranking, rankings }: Findings): Section {
  const title = 'Which formulation?';
  const solvers = rankings
    .filter(
      ({ baseline, rows }) =>
        rows.length > 1 && ranking?.rows.some(({ contender }) => contender.series === baseline.series),
    )
    .map(({ baseline, rows }) => {
      const all = rows.map(({ contender }) => contender);
      const papers = all.filter(
        ({ formulation }) => formulation.ofPaper && formulation.flows === baseline.formulation.flows,
      );
      const fields = [papers, all].map((field) => {
        const lead = field.length > 1 ? leaderOf(field) : undefined;
        const row = rows.find(({ contender }) => contender === lead?.leader);
        if (!lead || !row) return { cell: field.length > 1 ? 'none finished' : 'not compared' };
        const close = lead.close.length > 0 && `${counted(lead.close.length, 'other')} close`;
        const ratio = row.contender === baseline ? '1' : ratioText(row);
        return {
          words: describeLead(field, lead),
          cell: present(row.contender.formulation.name, ratio, close).join('\n'),
        };
      });
      return { name: baseline.series.name, base: baseline.formulation.name, fields };
    });
  if (solvers.length === 0) return { title, text: 'No solver ran two variants on the same community and machine.' };

  const [ofPaper, ofAll] = [0, 1].map((column) =>
    [...groupBy(solvers, ({ fields }) => fields[column].words)]
      .flatMap(([words, own]) => (words ? `${words} on ${and(own.map(({ name }) => name))}` : []))
      .join('; '),
  );
  const bases = distinct(solvers.map(({ base }) => base));
  const table = {
    title: `The leading variant, and its time relative to ${bases.join(' or ')}`,
    note: present(
      solvers.some(({ fields }) => fields.some(({ cell }) => cell.endsWith('close'))) &&
        'Close: not shown to be slower.',
    ).join(''),
    head: ['solver', "of the paper's", 'of all, with ours'],
    rows: solvers.map(({ name, base, fields }) => [
      bases.length > 1 ? `${name}, to ${base}` : name,
      ...fields.map(({ cell }) => cell),
    ]),
    numbersFrom: 1,
  };
  const text = present(
    ofPaper && `of the paper's variants, ${ofPaper}`,
    ofAll !== ofPaper && ofAll && `of all, ${ofAll}`,
  );
  return { title, text: text.map(sentence).join(' ') || 'No run finished.', tables: [table] };
}

export const networksOf = (contenders: readonly Contender[]): Findings['networks'] =>
  distinct(
    contenders.flatMap(({ timings }) =>
      [...timings].filter(([, timing]) => wasRun(timing)).map(([network]) => network),
    ),
  );

export function estimates({ contenders, tally: { states } }: Findings): string[] {
  if (states.estimated === 0) return [];
  const errors = agreementsOf(contenders)
    .filter(({ users }) => users === undefined)
    .map(({ series, medianError }) => `${percent(medianError)} on ${series}`);
  return [
    `${counted(states.estimated, 'run is', 'runs are')} estimated (≈) from sampled iterations.`,
    errors.length > 0 ? `Against whole runs, their median error is ${and(errors)}.` : 'No whole run here checks them.',
  ];
}

const UNASKED: [Factor, string][] = [
  ['version', 'solver versions or builds'],
  ['method', 'methods'],
  ['tau', 'tolerances'],
  ['epsilon', 'tolerances'],
  ['options', 'solver options'],
];

/** The first method with today's numerics. */
const SOUND_METHOD = 3;

export function cautions({ contenders, results: { entries, duplicates }, tally: { mixed } }: Findings): string[] {
  const all = bySeries(contenders).map(([series]) => series);
  const differing = all.flatMap((a) =>
    all.flatMap((b) =>
      differences(a, b).filter(
        (factor) => a.factors.solver === b.factors.solver || !['version', 'options'].includes(factor),
      ),
    ),
  );
  const machines = machinesOf(entries);
  const apart = distinct([
    ...UNASKED.flatMap(([factor, words]) => (differing.includes(factor) ? [words] : [])),
    ...present((machines.length > 1 || machines.some(({ jobs }) => jobs.length > 1)) && 'machines or job counts'),
  ]);
  const old = distinct(entries.map(({ method = 1 }) => method)).filter((method) => method < SOUND_METHOD);
  return present(
    busyWarning(entries.map(({ result }) => result)),
    apart.length > 0 && `These results have different ${apart.join(', and different ')}. No ratio or mean mixes them.`,
    old.length > 0 &&
      `Runs of the earlier method ${and(old.sort().map(String))} lack today's numerics: step 6 fails more often, and samples are biased against starts.`,
    mixed > 0 &&
      `${counted(mixed, 'estimate was', 'estimates were')} partly timed on another machine or with another job count.`,
    duplicates > 0 &&
      `${counted(duplicates, 'result')} of runs that occur more than once ${duplicates > 1 ? 'are' : 'is'} not counted again.`,
  );
}

export function howSure(findings: Findings): Section {
  const { main, results } = findings;
  const { states } = findings.tally;
  const rows = bySeries(main).map(([series, own]) => {
    const runs = runsOf(own).filter(wasRun);
    const counts = [
      networksOf(own),
      runs,
      runs.filter(({ outcome }) => outcome.kind === 'censored'),
      runs.filter(isFailed),
    ];
    return [series.name, ...counts.map(({ length }) => grouped(length))];
  });
  const met = distinct(
    findings.comparisons.flatMap(({ factor, ratios }) =>
      factor === 'solver' ? ratios.map(({ network }) => network) : [],
    ),
  );
  const pending = states.missing + states.running + states.damaged;
  const text = present(
    met.length > 0
      ? `The solvers met on ${sizesOf(met)}.`
      : rows.length > 0
        ? `It rests on ${sizesOf(networksOf(main))}.`
        : 'Nothing has run.',
    rows.length > 0 &&
      (states.wrong > 0 ? `${counted(states.wrong, 'answer was', 'answers were')} wrong.` : 'No answer was wrong.'),
    pending > 0 && `${counted(pending, 'run has', 'runs have')} no result yet.`,
    ...estimates(findings),
    ...cautions({ ...findings, results: { ...results, duplicates: 0 } }),
  );
  const head = ['solver', 'communities', 'runs', 'at a limit', 'failed'];
  return {
    title: 'How sure is that?',
    text: text.join(' '),
    tables: [{ title: 'What was run', head, rows, numbersFrom: 1 }],
  };
}
