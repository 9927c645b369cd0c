import type { Entry } from '../../analysis/entries.js';
import type { Findings } from '../../analysis/findings.js';
import { wasTimed } from '../../analysis/machines.js';
import { optionLabels, tolerancesOf } from '../../analysis/series.js';
import { FAILURES } from '../../experiment/survey.js';
import { distinct } from '../../support/arrays.js';
import { byteSize, counted, grouped, rounded } from '../../support/words.js';
import { present } from '../marks.js';
import type { Table } from '../table.js';

export function accuracyTable({ accuracy }: Findings): Table {
  const outOf = (part: number, whole: number): string => (whole > 0 ? `${grouped(part)} of ${grouped(whole)}` : '');
  const rows = accuracy.map(({ series, variant, states, error, ...own }) => {
    const counts = Object.entries(states).filter(([state, count]) => state !== 'total' && count > 0);
    return [
      ...[series, variant],
      {
        text: counts.map(([state, count]) => `${count} ${state}`).join(', '),
        strong: FAILURES.some((state) => states[state] > 0),
      },
      error === undefined ? '' : error === 0 ? '0' : error.toExponential(1),
      ...[outOf(own.repairs, own.mipCalls), outOf(own.startsUsed, own.startsGiven)],
      ...[own.failedSteps, own.bounds, own.retries].map(grouped),
    ];
  });
  return {
    title: 'Accuracy',
    note: "The error is the largest of any rate, as a multiple of what counts as right. A start counts as used only on the log's proof. Errors, repairs, starts and retries are those of whole runs: an estimate has no allocation and no guard, but each of its calls is checked against the known optimum.",
    head: [
      'solver',
      'variant',
      'runs',
      'error',
      'MIPs repaired',
      'starts used',
      'runs in which\nstep 6 failed',
      'runs that are\nlower bounds',
      'LPs retried',
    ],
    ...{ rows, numbersFrom: 3 },
  };
}

const REASONS: Partial<Record<string, string>> = {
  'lower bound': 'A call reached its limit.',
  'step 6 failed': 'The solver crashed or gave no usable answer in step 6, and the guard took its place.',
};

export function troublesTable({ troubles }: Findings): Table {
  return {
    title: 'Runs without a time',
    head: ['status', 'solver', 'variant', 'communities', 'reason', 'runs'],
    rows: troubles.map(({ outcome, sampled, series, variant, communities, reason, runs }) => [
      ...[sampled ? `${outcome} (sampled)` : outcome, series, variant, communities.join(', ')],
      ...[reason || (REASONS[outcome] ?? ''), String(runs)],
    ]),
    numbersFrom: 5,
  };
}

export function provenanceTable({ machines, methods }: Findings, entries: readonly Entry[]): Table {
  const results = entries.map(({ result }) => result).filter(wasTimed);
  const options = (some?: object): string => optionLabels(some).join(', ') || 'defaults';
  const limit = (value: number | undefined, unit: string): string => (value ? `${rounded(value)} ${unit}` : 'none');
  const dates = results.map(({ finished }) => finished.slice(0, 10)).sort();
  const solvers = results.flatMap(({ solver, solverVersion, format, measures: m }) =>
    present(
      m &&
        `${solver} ${solverVersion}, reading ${format}: ${options(m.options)}. For LPs: ${options(m.lpOptions)}. For MIPs: ${options(m.mipOptions)}`,
    ),
  );
  const hosts = machines.map(({ letter, names, host, jobs }) => {
    const hardware = `${host.cpu}, ${counted(host.cores, 'core')}, ${byteSize(host.memoryBytes)}, ${host.system}`;
    return `${machines.length > 1 ? `${letter}, ` : ''}${names.join(', ')}: ${hardware}; ${jobs.join(' or ')} at once`;
  });
  const limits = results.map(
    (own) =>
      `run ${limit(own.timeLimit, 's')}, step ${limit(own.stepTimeLimit, 's')}, memory ${limit(own.memoryLimit, 'MiB')}`,
  );
  const facts: [string, string[]][] = [
    ['solver', solvers.sort()],
    ['machine', hosts],
    ['software', results.map(({ fairswarm, host }) => `fairswarm ${fairswarm} on Node ${host.node}`)],
    ['method', methods.map(String)],
    ['tolerances', entries.map((entry) => options(tolerancesOf(entry)))],
    ['limits', limits],
    [
      'sample',
      present(distinct(results.flatMap(({ sampleSize }) => sampleSize ?? [])).join(', ')).map(
        (sizes) => `${sizes} iterations`,
      ),
    ],
    [
      "user's switch",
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
