import type { Findings } from '../../analysis/findings.js';
import { PAPER } from '../../analysis/formulations.js';
import { machinesOf, wasTimed } from '../../analysis/machines.js';
import { agreementsOf, spreadsOf } from '../../analysis/precision.js';
import { ALPHA, LEAST_NETWORKS, MARGIN, TEST_ALPHAS } from '../../analysis/rules.js';
import { addedOptions, labelOf, optionLabels } from '../../analysis/series.js';
import { tallyOf } from '../../analysis/tally.js';
import { bySeries, isFailed, networksRun, runsOf, wasRun } from '../../analysis/timings.js';
import type { Entry } from '../../experiment/results.js';
import { defaultSelectLimit } from '../../run/settings.js';
import { distinct, groupBy } from '../../support/arrays.js';
import { byteSize, counted, rounded } from '../../support/words.js';
import { numberCell } from '../cells.js';
import { few, figure, interval, marked, percent, present, span } from '../marks.js';
import type { Section } from '../page.js';
import { cellOf, type Table, type TableCell } from '../table.js';
import { gapsOf } from '../trust.js';
import { OUTCOME_WORDS } from './times.js';

function causesTable({ contenders }: Findings): Table {
  const troubles = contenders.flatMap((contender) =>
    runsOf([contender]).flatMap(({ outcome, status, community, sampleSize }) => {
      const cause = 'cause' in outcome ? outcome.cause : PENDING[status];
      const word =
        OUTCOME_WORDS[outcome.kind] + (sampleSize === undefined || outcome.kind === 'pending' ? '' : ' (sampled)');
      const row = [labelOf(contender.series), word, cause ?? ''];
      return cause
        ? { row, isPending: outcome.kind === 'pending', community: community.name, variant: contender.formulation.name }
        : [];
    }),
  );
  troubles.sort((a, b) => Number(a.isPending) - Number(b.isPending));
  return {
    title: 'Runs without a full time',
    head: ['solver', 'status', 'cause', 'communities', 'variants', 'runs'],
    rows: [...groupBy(troubles, ({ row }) => JSON.stringify(row)).values()].map((own) => [
      ...own[0].row,
      ...(['community', 'variant'] as const).map((key) => few(distinct(own.map((each) => each[key])), ', ')),
      numberCell(own.length),
    ]),
    numbersFrom: 5,
    keys: 2,
  };
}

const PENDING: Partial<Record<string, string>> = {
  missing: 'planned, but not made',
  running: 'begun, and still under way or stopped',
  damaged: 'its stored result is damaged',
};

function runsTable({ contenders }: Findings): Table {
  const spreads = spreadsOf(contenders);
  const rows = bySeries(contenders).map(([series, own]) => {
    const runs = runsOf(own).filter(wasRun);
    const { repairs, retries, retriedCalls, error } = tallyOf(runs);
    const counts = [
      networksRun(own),
      runs,
      gapsOf(own),
      runs.filter(({ outcome }) => outcome.kind === 'censored'),
      runs.filter(isFailed),
    ];
    const spread = spreads.find((each) => each.series === labelOf(series));
    return [
      labelOf(series),
      ...[...counts.map(({ length }) => length), repairs, retries + retriedCalls].map((count) => numberCell(count)),
      numberCell(error, (value) => (value ? value.toExponential(1) : '0')),
      ...[spread?.time, spread?.luck].map((value) =>
        numberCell(value, (each) => marked(figure(each), spread ?? { estimated: false })),
      ),
    ];
  });
  const head = [
    'solver',
    'communities',
    'runs',
    'missing',
    'at a limit',
    'failed',
    'repairs',
    'second tries',
    'error',
    'spread, %',
    'from shuffling, %',
  ];
  const isUsed = (_: unknown, j: number): boolean => rows.some((row) => cellOf(row[j]).text);
  return {
    title: 'What was run',
    note: `The error is the largest of any rate, as a multiple of what counts as right.${spreads.length > 0 ? " The spread is the repeats' standard deviation over their mean." : ''}`,
    head: head.filter(isUsed),
    rows: rows.map((row) => row.filter(isUsed)),
    numbersFrom: 1,
  };
}

function estimatesTable({ contenders }: Findings): Table {
  const share = (value: number): TableCell => numberCell(100 * value, (each) => figure(each));
  return {
    title: 'Estimates against whole runs',
    note: "The median is over the communities, of each one's own. A whole run's noise counts here as the estimate's error.",
    head: [
      'solver',
      'communities',
      'runs',
      'in their interval',
      'median error, %',
      'largest error, %',
      'estimate over measurement',
    ],
    rows: agreementsOf(contenders).map((own) => [
      own.users ? { text: `${own.users} users`, indented: true } : own.series,
      ...[own.networks, own.runs, own.covered].map((count) => numberCell(count)),
      ...[own.medianError, own.largestError].map(share),
      { text: interval(own.bias), figure: own.bias },
    ]),
    numbersFrom: 1,
  };
}

export function failuresSection(findings: Findings): Section {
  return {
    title: 'Limits, failures and gaps',
    tables: [runsTable, causesTable, estimatesTable].map((tableOf) => tableOf(findings)),
  };
}

/** Without a step limit, step 6 still has one, which grows with its model. */
function limitsOf(runs: readonly Entry[]): string[] {
  const shown = (value: number | undefined, unit: string): string => (value ? `${rounded(value)} ${unit}` : 'none');
  const groups = groupBy(runs, (run) =>
    [run.timeLimit, run.stepTimeLimit, run.memoryLimit, run.sampleSize === undefined].join(),
  );
  return [...groups.values()].map((own) => {
    const [{ timeLimit, stepTimeLimit, memoryLimit, sampleSize }] = own;
    const limits = own
      .filter(({ flows }) => flows === PAPER.flows)
      .map(({ community }) => defaultSelectLimit(community.edges));
    const byDefault = `step 6: ${defaultSelectLimit(0)} s plus 1 s per 500 flow columns${limits.length > 0 ? ` (${span(limits)} s on the paper's flows)` : ''}`;
    const step = stepTimeLimit ? `each step: ${shown(stepTimeLimit, 's')}` : byDefault;
    return `${sampleSize === undefined ? 'whole run' : 'sampled call'}: ${shown(timeLimit, 's')}; ${step}; memory: ${shown(memoryLimit, 'MiB')}`;
  });
}

function provenanceTable({ results: { entries } }: Findings): Table {
  const runs = entries.filter(({ result }) => wasTimed(result));
  const results = runs.flatMap(({ result }) => result ?? []);
  const machines = machinesOf(entries);
  const options = (some?: object): string => optionLabels(some).join(', ') || 'defaults';
  const dates = results.map(({ finished }) => finished.slice(0, 10)).sort();
  const solvers = results.flatMap(
    ({ solver, solverVersion, solverBuild = 'not recorded', tuning, format, measures: m }) =>
      present(
        m &&
          [
            `${solver} ${solverVersion} (build ${solverBuild}), ${tuning ? `${tuning}, ` : ''}reading ${format}: ${options(m.options)}`,
            `For LPs: ${options(m.lpOptions)}`,
            `For MIPs: ${options(m.mipOptions)}`,
            ...addedOptions(m).map(([calls, added]) => `${calls}: ${options(added)}`),
          ].join('. '),
      ),
  );
  const hosts = machines.map(({ letter, ids, host, jobs }) => {
    const hardware = `${host.cpu}, ${counted(host.cores, 'core')}, ${byteSize(host.memoryBytes)}, ${host.system}`;
    const named = few(ids, ', ', 8);
    return `${machines.length > 1 ? `${letter}, ` : ''}${named}: ${hardware}; ${jobs.join(' or ')} at once`;
  });
  const samples = distinct(results.flatMap(({ sampleSize }) => sampleSize ?? []));
  const facts: [string, string[]][] = [
    ['solver', solvers.sort()],
    ['machine', hosts],
    ['software', results.map(({ fairswarm, host }) => `fairswarm ${fairswarm} on Node ${host.node}`)],
    [
      'method',
      entries.map(
        ({ method, numerics }) => `${method}, ${numerics ? `${numerics} numerics` : 'numerics not recorded'}`,
      ),
    ],
    ['tolerances', entries.map(({ tau, epsilon }) => options({ tau, epsilon }))],
    ['limits', limitsOf(runs)],
    ['sample', present(samples.length > 0 && `${samples.join(', ')} iterations`)],
    [
      "user's part",
      entries.flatMap(({ ownSwitches = [] }) =>
        ownSwitches.map((own) => `${own.name}@${own.hash}: ${own.description}`),
      ),
    ],
    ['measurement', results.flatMap(({ measures }) => present(measures?.usageMethod))],
    ['dates', dates.length > 0 ? [distinct([dates[0], dates[dates.length - 1]]).join(' to ')] : []],
  ];
  return {
    title: 'Provenance',
    head: ['what', 'which'],
    rows: facts.flatMap(([what, lines]) => distinct(lines).map((line) => [what, line])),
  };
}

export function methodSection(findings: Findings): Section {
  return {
    title: 'Method and provenance',
    text: `Times leave out the guard, and fairswarm's own writing and parsing. A ratio is a geometric mean, with Student's ${percent(1 - ALPHA)} interval on the logarithms. The seeds of one kind and size count as one observation. With fewer than ${LEAST_NETWORKS} sizes each seed counts, and the interval holds for those sizes alone. A time at a limit enters as a censored value (a Tobit fit). "Faster" needs a ${percent(1 - TEST_ALPHAS.direction)} interval below 1, and a tie needs every interval within a factor of ${MARGIN}. There is no correction for the number of comparisons.`,
    tables: [provenanceTable(findings)],
  };
}
