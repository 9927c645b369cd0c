// The answers with which a report opens, on the page and in the terminal.
import { compare } from '../analysis/compare.js';
import type { Comparison } from '../analysis/factors.js';
import type { Findings } from '../analysis/findings.js';
import { has, isBareMethod, PAPER } from '../analysis/formulations.js';
import { networksOf, spansSizes } from '../analysis/networks.js';
import { leaderOf } from '../analysis/ranking.js';
import { COMPARED, labelOf, nameOnTrack } from '../analysis/series.js';
import type { SolverTable, Standing } from '../analysis/solvers.js';
import type { Contender } from '../analysis/timings.js';
import { distinct, groupBy } from '../support/arrays.js';
import { BASIS_HEAD, basisCells, ratioCell } from './cells.js';
import { and, few, present, ratioText, sentence, verdictWords } from './marks.js';
import type { Section } from './page.js';
import { cellOf, type Row, type Table, type TableCell } from './table.js';

/** The first screen has room for the sizes of this many rows. */
export const ROWS_BY_SIZE = 2;

export function onTrack(title: string, { tuning }: SolverTable): string {
  return tuning ? `${title}, on the ${tuning} track` : title;
}

/** Solvers with a comparison between them. */
export const solverTracks = ({ tracks }: Findings): SolverTable[] => tracks.filter(({ rows }) => rows.length > 0);

export function whichSolver(findings: Findings): Section {
  const tracks = solverTracks(findings);
  const texts = tracks.map((track) => (tracks.length > 1 ? `On the ${track.tuning} track: ` : '') + fastestOn(track));
  return { title: 'Which solver?', text: texts.join('\n'), tables: tracks.map((track) => solverGrid(track)) };
}

function fastestOn({ tuning, solvers, rows }: SolverTable): string {
  const winnerOf = ({ fastest }: Standing): string | undefined => fastest && nameOnTrack(fastest.series);
  const clauses = rows.slice(0, ROWS_BY_SIZE).map((row) => {
    const [winner, { method }] = [winnerOf(row), row.formulations[0]];
    const bySize = [...groupBy(row.sizes, winnerOf)].flatMap(([name, own]) =>
      name && name !== winner
        ? `${name} is with ${and(own.map(({ label }) => label)).replace(/ users(?=.* users)/g, '')}`
        : [],
    );
    const isQualified = row.fastest?.records.some(({ qualified }) => qualified);
    const claim = winner ? `${winner} is fastest${isQualified ? ' where it finishes' : ''}` : 'none is shown fastest';
    return `${method.name === PAPER.method ? '' : 'on '}${row.label}, ${claim}${bySize.length > 0 ? `, but ${and(bySize)}` : ''}`;
  });
  const untuned = solvers.filter(({ factors }) => factors.tuning !== tuning).map(nameOnTrack);
  return present(
    ...clauses,
    rows.every(({ sizes }) => sizes.length === 0) &&
      `these communities are too ${rows.some(({ networks }) => spansSizes(networks)) ? 'few' : 'alike'} to answer by size`,
    untuned.length > 0 && `for lack of tuned options, ${and(untuned)} ran stock`,
  )
    .map(sentence)
    .join(' ');
}

export function solverGrid(track: SolverTable, bySize = ROWS_BY_SIZE): Table {
  const [baseline, ...rivals] = track.solvers.map(nameOnTrack);
  const rowOf = (name: TableCell, { ratios, fastest, networks }: Standing): Row => [
    name,
    ...ratios.map((own) => ratioCell(own, own.time && own.time.n < networks.length ? ` on ${own.time.n}` : '')),
    fastest ? nameOnTrack(fastest.series) : '?',
    ...basisCells(networks),
  ];
  const rows = track.rows.flatMap((row, i) => {
    const { label, formulations, sizes } = row;
    const variants = formulations.every(isBareMethod)
      ? ''
      : ` (${few(
          formulations.map(({ variant }) => variant),
          ', ',
        )})`;
    return [
      rowOf(
        {
          text: label + variants,
          brief: label
            .replace(/^with(out)? presolve, /, (_, out) => `${out ? 'no ' : ''}presolve, `)
            .replace('swarm flows', 'swarms')
            .replace('flow model ', ''),
        },
        row,
      ),
      ...(i < bySize ? sizes : []).map((size) => rowOf({ text: size.label, indented: true }, size)),
    ];
  });
  return {
    title: onTrack(`Time over that of ${baseline}`, track),
    note: present(
      rows.some((row) => row.includes('?')) && '? none is shown to be faster than all others.',
      rows.flat().some((cell) => cellOf(cell).remark) && 'After "on" stand the communities of a ratio that has fewer.',
    ).join(' '),
    head: ['variants', ...rivals, 'fastest', ...BASIS_HEAD],
    rows,
    numbersFrom: 1,
  };
}

function changeOf({ factor, this: ours, other, switch: changed, pairs: [[first, { series }]] }: Comparison): string {
  if (factor === 'version') return `${ours} over ${other}`;
  const named = ['options', 'tuning'].includes(factor) ? '' : `${changed ? `${changed.name}:` : ''}${factor} `;
  const tags = series.tags.filter((tag) => first.series.tags.includes(tag));
  return `${named}${ours} over ${other} on ${labelOf({ ...series, tags })}`;
}

/** Versions, options, tracks and whatever else is no matter of the solver or the formulation. */
export function whichSetting(findings: Findings): Section {
  const all = findings.comparisons
    .filter(({ factor }) => !['solver', 'switch', 'method', 'flows'].includes(factor))
    .sort((a, b) => COMPARED.findIndex((own) => own === a.factor) - COMPARED.findIndex((own) => own === b.factor));
  const rows = all.flatMap((comparison) => {
    const { pairs } = comparison;
    return (pairs.length > 3 ? [pairs] : pairs.map((pair) => [pair])).map((own) => {
      const [names, result] = [own.map(([, { formulation }]) => formulation.name), compare(own)];
      const variants = { text: few(names, ', '), brief: names.length > 1 ? `all ${names.length}` : undefined };
      return [
        changeOf(comparison),
        variants,
        ratioCell(result),
        verdictWords(result),
        ...basisCells(networksOf(result.ratios)),
      ];
    });
  });
  const texts = all.map((own) => `${changeOf(own)} is ${ratioText(own)}: ${verdictWords(own)}`);
  const head = ['setting', 'variants', 'time ratio', 'verdict', ...BASIS_HEAD];
  return {
    title: 'Which setting?',
    text: texts.length > 0 && solverTracks(findings).length === 0 ? `${few(texts, '; ', 3)}.` : '',
    tables: rows.length > 0 ? [{ title: 'Runs that differ in one setting', head, rows, numbersFrom: 2, keys: 2 }] : [],
  };
}

/** The leader if it beats all others, or else the switches that it shares with those that it does not beat. */
function describeLead(field: readonly Contender[], leader: Contender, close: readonly Contender[]): string {
  if (close.length === 0) return `${leader.formulation.name} is fastest`;
  const allHave = (some: readonly Contender[], name: string): boolean =>
    some.every(({ formulation }) => has(formulation, name));
  const shared = leader.formulation.switches
    .map(({ name }) => name)
    .filter((name) => allHave(close, name) && !allHave(field, name));
  return shared.length > 0 ? `those with ${and(shared)} are fastest` : 'none is shown fastest';
}

interface Lead {
  among: string;
  baseline: Contender;
  leader: Contender;
  close: Contender[];
  words: string;
}

/** For each solver of each track: first among the paper's variants, and then among all, if others ran. */
export function leadsOf({ tracks, rankings }: Findings): Lead[] {
  const leads = distinct(tracks.flatMap(({ solvers }) => solvers)).flatMap((series) => {
    const { baseline, rows = [] } = rankings.find((own) => own.baseline.series === series) ?? {};
    if (!baseline) return [];
    const all = distinct([baseline, ...rows.map(({ contender }) => contender)]);
    const papers = all.filter(
      ({ formulation }) => formulation.ofPaper && formulation.flows === baseline.formulation.flows,
    );
    const fields = { "the paper's variants": papers, 'all variants': papers.length < all.length ? all : [] };
    return Object.entries(fields).flatMap(([among, field]) => {
      const lead = field.length > 1 ? leaderOf(field) : undefined;
      return lead ? { ...lead, among, baseline, words: describeLead(field, lead.leader, lead.close) } : [];
    });
  });
  return leads.sort((a, b) => b.among.localeCompare(a.among));
}

export function whichFormulation(findings: Findings): Section {
  const leads = leadsOf(findings).map((lead) => ({ ...lead, solver: labelOf(lead.baseline.series) }));
  const groups = [...groupBy(leads, ({ among }) => among)];
  const texts = groups.map(([among, own]) => {
    const clauses = [...groupBy(own, ({ words }) => words)].map(([words, some], _, all) =>
      all.length === 1 && some.length > 1
        ? `${words} on every solver`
        : `${words} on ${and(some.map(({ solver }) => solver))}`,
    );
    return `Of ${among}, ${clauses.join('; ')}.`;
  });
  const bases = distinct(leads.map(({ baseline }) => baseline.formulation.name));
  const rows = groups.flatMap(([among, own]): Row[] => [
    [`Of ${among}`],
    ...own.map(({ solver, baseline, leader, close }) => {
      const result = compare([[leader, baseline]]);
      const names = close.map(({ formulation }) => formulation.name);
      return [
        bases.length > 1 ? `${solver}, over ${baseline.formulation.name}` : solver,
        leader.formulation.name,
        { text: names.join(', ') || 'none', brief: few(names, ', ', 5) || 'none' },
        leader === baseline ? { text: '1', figure: { value: 1 } } : ratioCell(result),
        ...basisCells(networksOf(result.ratios)),
      ];
    }),
  ]);
  const head = ['solver', 'leader', 'not shown slower', `time over ${bases.join(' or ')}`, ...BASIS_HEAD];
  return {
    title: 'Which formulation?',
    text: texts.join(' '),
    tables: rows.length > 0 ? [{ title: 'The leading variants', head, rows, numbersFrom: 3 }] : [],
  };
}
