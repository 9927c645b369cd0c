import type { Totals } from '../run/record.js';
import { isFailure } from '../experiment/survey.js';
import { distinct, groupBy, largest, smallest } from '../support/arrays.js';
import { byteSize, counted, grouped, rounded } from '../support/words.js';
import { byText, type Cell, cellsBy, valuesOf } from '../analysis/cells.js';
import type { Finding, JudgedClaim } from '../analysis/verdicts.js';
import { type Effect, findingOf } from '../analysis/effects.js';
import { type Entry, totalOf } from '../analysis/entries.js';
import { type Ranking, SHIFT, summarise } from '../analysis/ranking.js';
import { figure, interval, type Table } from './table.js';

export function rankingTable({ communities, contenders, absent }: Ranking): Table {
  const best = contenders.at(0)?.score ?? NaN;
  return {
    title: 'Ranking by shifted geometric mean',
    note:
      `Over the ${counted(communities.length, 'community', 'communities')} on which all of these ran, with a shift of ${SHIFT} s. One that did not solve all has no mean.` +
      (absent.length > 0 ? ` Not ranked, since they ran elsewhere: ${absent.join('; ')}.` : ''),
    head: ['variant', 'solver', 'solved', 'seconds', 'times the best'],
    rows: contenders.map(({ variant, series, solved, times, score }) => [
      variant,
      series,
      `${solved} of ${times.length}`,
      ...(score ? [figure(score), figure(score / best)] : ['', '']),
    ]),
    numbersFrom: 2,
  };
}

export function summaryTable(cells: readonly Cell[]): Table {
  const columns = summarise(cells);
  const sizes = distinct(columns.map((column) => column.sizes.join(', ') || 'none'));
  const rows = valuesOf(cells, 'variant').map((variant) => [
    variant,
    ...columns.map(({ means }) => ({
      text: means.has(variant) ? figure(means.get(variant) as number) : '',
      strong: means.size > 1 && means.get(variant) === smallest([...means.values()]),
    })),
  ]);
  return {
    title: 'Mean seconds over the sizes that all variants finished',
    note: `The counterpart of the paper's Figure 14. ${sizes.length === 1 ? `Sizes: ${sizes[0]}.` : 'No size is common to all columns, so only the figures within a column can be compared.'}`,
    head: ['variant', ...columns.map(({ series, kind }) => `${series}\n${kind}`)],
    rows: sizes.length > 1 ? [...rows, ['sizes', ...columns.map((column) => column.sizes.join('\n') || 'none')]] : rows,
    numbersFrom: 1,
  };
}

export function effectsTable(effects: readonly Effect[]): Table {
  return {
    title: 'The effect of each switch',
    note: "Time with the switch over time without: the geometric mean over the paper's pairs and the communities, with its 95% interval. On a linear solver the pairs are the linear forms.",
    head: ['solver', 'switch', 'finding', 'ratio', 'ratios', 'left out: a run went wrong'],
    rows: effects.map((effect) => {
      const finding = findingOf(effect);
      return [
        effect.series,
        effect.switch,
        { text: finding, strong: finding === 'faster' || finding === 'slower' },
        interval(effect.estimate),
        String(effect.ratios.length),
        String(effect.dropped),
      ];
    }),
    numbersFrom: 3,
  };
}

export function claimsTable(ours: readonly JudgedClaim[], theirs: readonly JudgedClaim[]): Table {
  const lines = (findings: Finding[]): string =>
    findings.map(({ series, verdict, evidence }) => `${series}: ${verdict}; ${evidence}`).join('\n');
  return {
    title: "The paper's claims",
    note: "One rule is applied to these results and to the paper's published times. Hardware, solvers and networks differ, so only ratios and rankings are compared. Unless its rule says otherwise, a claim holds when it holds on some solver and fails on none.",
    head: ['claim', 'verdict', 'here', "on the paper's times", 'rule'],
    rows: ours.map(({ claim, rule, verdict, findings }, i) => [
      claim,
      { text: verdict, strong: true },
      lines(findings),
      lines(theirs[i].findings) || 'not in its tables',
      rule,
    ]),
  };
}

export function sizesTable(entries: readonly Entry[]): Table {
  const communities = [...groupBy(entries, ({ community }) => community.name)].sort(([a], [b]) => byText(a, b));
  const rows = communities.map(([name, own]) => {
    const { users, torrents, sessions, nodes, edges } = own[0].community;
    const levels = own.find(({ status }) => status === 'solved')?.result?.measures?.levels;
    return [
      name,
      ...[users, torrents, sessions, nodes, edges].map(grouped),
      levels === undefined ? '' : grouped(levels),
    ];
  });
  return {
    title: 'Graph sizes',
    head: ['community', 'users', 'torrents', 'sessions', 'nodes', 'edges', 'levels'],
    rows,
    numbersFrom: 1,
  };
}

export function accuracyTable(cells: readonly Cell[]): Table {
  const rows = cellsBy(cells, 'series').flatMap(([series, ofSeries]) =>
    cellsBy(ofSeries, 'variant').map(([variant, own]) => {
      const entries = own.flatMap((cell) => cell.entries);
      const measures = entries.flatMap(({ result }) => result?.measures ?? []);
      const total = (key: keyof Totals): string => grouped(totalOf(entries, key));
      const states = [...groupBy(entries, ({ status }) => status)]
        .map(([status, some]) => `${some.length} ${status}`)
        .join(', ');
      const errors = measures.flatMap(({ error, tolerance }) =>
        error === undefined ? [] : [error && error / (tolerance as number)],
      );
      const error = errors.length === 0 ? '' : largest(errors) === 0 ? '0' : largest(errors).toExponential(1);
      const ratio = (part: keyof Totals, whole: keyof Totals): string =>
        total(whole) === '0' ? '' : `${total(part)} of ${total(whole)}`;
      return [
        series,
        variant,
        { text: states, strong: entries.some(({ status }) => isFailure(status)) },
        error,
        entries[0].guard ? ratio('repairs', 'mipCalls') : '',
        ratio('startsUsed', 'startsGiven'),
        total('stepTimeouts'),
        total('retries'),
      ];
    }),
  );
  return {
    title: 'Accuracy',
    note: "The error is the largest of any rate, as a multiple of what counts as right: a millionth of the largest download capacity. A start counts as used only on the log's proof.",
    head: ['solver', 'variant', 'runs', 'error', 'MIPs repaired', 'starts used', 'steps at a limit', 'LPs retried'],
    rows,
    numbersFrom: 3,
  };
}

/** Runs that have no time, grouped by what happened to them. */
export function troublesTable(cells: readonly Cell[]): Table {
  const troubles = cells.flatMap(({ series, entries }) =>
    entries
      .filter(({ status }) => isFailure(status) || status === 'unsupported')
      .map((entry) => ({ series, ...entry })),
  );
  const reason = ({ result }: Entry): string => result?.message?.split('\n', 1)[0] ?? '';
  const groups = groupBy(troubles, (entry) =>
    JSON.stringify([entry.status, entry.series, entry.variant, reason(entry)]),
  );
  return {
    title: 'Runs without a time',
    head: ['status', 'solver', 'variant', 'communities', 'reason', 'runs'],
    rows: [...groups.values()].map((own) => [
      own[0].status,
      own[0].series,
      own[0].variant,
      distinct(own.map(({ community }) => community.name)).join(', '),
      reason(own[0]),
      String(own.length),
    ]),
    numbersFrom: 5,
  };
}

export function provenanceTable(entries: readonly Entry[]): Table {
  const results = entries.flatMap(({ result }) => (result && result.status !== 'unsupported' ? [result] : []));
  const options = (some: object): string =>
    Object.entries(some)
      .map(([name, value]) => `${name}=${String(value)}`)
      .join(', ') || 'defaults';
  const limit = (value: number | undefined, unit: string): string => (value ? `${rounded(value)} ${unit}` : 'none');
  const dates = results.map(({ finished }) => finished.slice(0, 10)).sort();
  const facts: [string, string[]][] = [
    [
      'solver',
      results
        .flatMap(({ solver, solverVersion, format, measures: m }) =>
          m
            ? [`${solver} ${solverVersion}, reading ${format}: ${options(m.options)}. For LPs: ${options(m.lpOptions)}`]
            : [],
        )
        .sort(),
    ],
    [
      'machine',
      results.map(
        ({ host, jobs }) =>
          `${host.name}: ${host.cpu}, ${counted(host.cores, 'core')}, ${byteSize(host.memoryBytes)}, ${host.system}; ${counted(jobs, 'run')} at once`,
      ),
    ],
    ['software', results.map(({ fairswarm, host }) => `fairswarm ${fairswarm} on Node ${host.node}`)],
    [
      'limits',
      results.map(({ timeLimit, memoryLimit }) => `time ${limit(timeLimit, 's')}, memory ${limit(memoryLimit, 'MiB')}`),
    ],
    ['measurement', results.flatMap(({ measures }) => measures?.usageMethod ?? [])],
    ['dates', dates.length > 0 ? [distinct([dates[0], dates[dates.length - 1]]).join(' to ')] : []],
  ];
  return {
    title: 'Provenance',
    head: ['what', 'which'],
    rows: facts.flatMap(([what, lines]) => distinct(lines).map((line) => [what, line])),
  };
}
