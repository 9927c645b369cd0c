import type { Findings } from '../../analysis/findings.js';
import { PAPER } from '../../analysis/formulations.js';
import { machinesOf, wasTimed } from '../../analysis/machines.js';
import { ALPHA, LEAST_NETWORKS, MARGIN, TEST_ALPHAS } from '../../analysis/rules.js';
import { addedOptions, optionLabels } from '../../analysis/series.js';
import { tallyOf } from '../../analysis/tally.js';
import { runsOf } from '../../analysis/timings.js';
import { FAILURES } from '../../experiment/outcome.js';
import type { Entry } from '../../experiment/results.js';
import { defaultSelectLimit } from '../../run/settings.js';
import { distinct, groupBy, largest, smallest } from '../../support/arrays.js';
import { byteSize, counted, grouped, rounded } from '../../support/words.js';
import { percent, present } from '../marks.js';
import type { Section } from '../page.js';
import type { Table } from '../table.js';
import { OUTCOME_WORDS } from './heat-maps.js';

export const FAILURES_TITLE = 'Limits and failures';

export function whatWentWrong({ results: { others }, tally, contenders }: Findings): string[] {
  const { states, bounds, mipCalls, repairs, retriedCalls } = tally;
  const rescued = runsOf(contenders).filter(
    ({ status, result }) => status === 'failed' && result?.measures?.error !== undefined,
  ).length;
  const failures = FAILURES.flatMap((status) => (states[status] > 0 ? [`${grouped(states[status])} ${status}`] : []));
  const unfinished = states.running + states.missing + states.damaged;
  const estimated = states.estimated > 0 ? ` and ${grouped(states.estimated)} estimated from checked calls` : '';
  const rest = failures.length > 0 ? `; ${failures.join(', ')}` : ', and none went wrong';
  return present(
    `Of ${counted(states.total, 'run')}, ${grouped(states.solved)} were solved and checked${estimated}${rest}.`,
    states.unsupported > 0 && `${grouped(states.unsupported)} cannot run as asked.`,
    unfinished > 0 && `The batch is unfinished: ${counted(unfinished, 'run has', 'runs have')} no result.`,
    rescued > 0 &&
      `In ${counted(rescued, 'failed run')} the solver failed in step 6 and the guard supplied the answer.`,
    bounds > 0 && `In ${counted(bounds, 'run')} a call reached its limit, so the time is a lower bound (≥).`,
    mipCalls > 0 && `The guard repaired ${grouped(repairs)} of ${counted(mipCalls, 'MIP answer')}.`,
    retriedCalls > 0 &&
      `${counted(retriedCalls, 'sampled call')} had to be tried again, after the solver failed or missed the optimum.`,
    others > 0 &&
      `The folder also holds ${counted(others, 'result')} of an earlier experiment, which this report leaves out.`,
  );
}

function causesTable({ contenders }: Findings): Table {
  const troubles = contenders.flatMap((contender) =>
    runsOf([contender]).flatMap(({ outcome, community, sampleSize }) => {
      if (!('cause' in outcome)) return [];
      const status = OUTCOME_WORDS[outcome.kind] + (sampleSize === undefined ? '' : ' (sampled)');
      const where = outcome.kind === 'unsupported' ? 'any' : community.name;
      return [{ row: [contender.series.name, where, status, outcome.cause], variant: contender.formulation.name }];
    }),
  );
  return {
    title: 'Runs without a full time',
    head: ['solver', 'community', 'status', 'cause', 'variants', 'runs'],
    rows: [...groupBy(troubles, ({ row }) => JSON.stringify(row)).values()].map((own) => [
      ...own[0].row,
      distinct(own.map(({ variant }) => variant)).join(', '),
      String(own.length),
    ]),
    numbersFrom: 5,
    keys: 2,
  };
}

function accuracyTable({ contenders }: Findings): Table {
  const outOf = (part: number, whole: number): string => (whole > 0 ? `${grouped(part)} of ${grouped(whole)}` : 'none');
  const rows = contenders.map((contender) => {
    const runs = runsOf([contender]);
    const { error, ...own } = tallyOf(runs);
    const outcomes = [...groupBy(runs, ({ outcome }) => OUTCOME_WORDS[outcome.kind])];
    return [
      ...[
        contender.series.name,
        contender.formulation.name,
        outcomes.map(([word, some]) => `${some.length} ${word}`).join(', '),
      ],
      error === undefined ? 'not checked' : error === 0 ? '0' : error.toExponential(1),
      ...[outOf(own.repairs, own.mipCalls), outOf(own.startsUsed, own.startsGiven), grouped(own.retries)],
    ];
  });
  return {
    title: 'Accuracy of whole runs',
    note: "The error is the largest of any rate, as a multiple of what counts as right. A start counts as used only if the solver's log says so. A sampled run has no allocation, but each of its calls is checked against the known optimum.",
    head: ['solver', 'variant', 'runs', 'error', 'MIPs repaired', 'starts used', 'LPs retried'],
    rows,
    numbersFrom: 3,
    keys: 2,
    folded: true,
  };
}

export function failuresSection(findings: Findings): Section {
  return {
    title: FAILURES_TITLE,
    text: whatWentWrong(findings).join(' '),
    tables: [causesTable(findings), accuracyTable(findings)],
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
    const range = distinct([smallest(limits), largest(limits)])
      .map(grouped)
      .join(' to ');
    const byDefault = `step 6: ${defaultSelectLimit(0)} s plus 1 s per 500 flow columns${limits.length > 0 ? ` (${range} s on the paper's flows)` : ''}`;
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
    const named = ids.slice(0, 8).join(', ') + (ids.length > 8 ? ` and ${ids.length - 8} more` : '');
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
  const columns = ['users', 'torrents', 'sessions', 'nodes', 'edges', 'levels'] as const;
  const rows = findings.networks.map((network) => [
    network.name,
    ...columns.map((column) => network[column]).map((count) => (count === undefined ? 'unknown' : grouped(count))),
  ]);
  return {
    title: 'Method and provenance',
    text: `Times leave out the guard, and fairswarm's own writing and parsing. Each community is one observation. A ratio is the geometric mean over the communities, with Student's ${percent(1 - ALPHA)} interval on the logarithms, which needs ${LEAST_NETWORKS} of them. A time at a limit enters as a censored value (a Tobit fit). "Faster" needs a ${percent(1 - TEST_ALPHAS.direction)} interval below 1, and a tie needs every interval within a factor of ${MARGIN}. There is no correction for the number of comparisons.`,
    tables: [
      provenanceTable(findings),
      { title: 'Sizes of the communities', head: ['community', ...columns], rows, numbersFrom: 1, folded: true },
    ],
  };
}
