import { scalarsSchema } from '../experiment/measures.js';
import type { Entry } from '../experiment/results.js';
import { STEPS } from '../formulation/variants.js';
import { CLOCK_MEASURES, namesOf } from '../run/totals.js';
import { type CsvCell, csvText } from '../support/csv-write.js';

type Column = [name: string, value: CsvCell];

const MEASURES = scalarsSchema.keyof().options;
const WORK = namesOf('work');

function columnsOf(run: Entry): Column[] {
  const { community, result, outcome } = run;
  const { measures, sample } = result ?? {};
  const cause = 'cause' in outcome ? outcome.cause : undefined;
  const ends = (name: string, interval?: number[]): Column[] => [
    [`${name}_low`, interval?.[0]],
    [`${name}_high`, interval?.[1]],
  ];
  return [
    ['community', community.name],
    ...picked(run, 'variant', 'solver', 'repeat', 'status'),
    ...picked(measures, ...MEASURES),
    ...picked(result, 'wallSeconds'),
    ...STEPS.flatMap((step) => WORK.map((name): Column => [`${step}_${name}`, measures?.steps[step]?.[name]])),
    ['lowerBound', measures && Boolean(sample?.lowerBound || measures.stepTimeouts)],
    ['sample', run.sampleSize],
    ['sampledIterations', sample?.sampled.length],
    ...ends('seconds', sample?.intervals?.seconds),
    ...Object.entries(CLOCK_MEASURES).flatMap(([clock, { name }]) => ends(name, sample?.intervals?.[clock])),
    ...picked(community, 'kind', 'users', 'torrents', 'sessions', 'edges'),
    ...picked(run, 'objective', 'flows', 'format', 'guard', 'tau', 'epsilon', 'numerics', 'tuning', 'method'),
    ['shuffle', run.shuffle ?? false],
    ['ownSwitches', run.ownSwitches?.map(({ name, hash }) => `${name}@${hash}`).join(' ')],
    ...picked(run, 'timeLimit', 'stepTimeLimit', 'memoryLimit', 'solverVersion', 'solverBuild'),
    ['solverOptions', measures && JSON.stringify(measures.options)],
    ['host', result?.host.id],
    ...picked(result, 'jobs', 'finished'),
    ['key', run.key],
    ['outcome', outcome.kind],
    ['cause', cause],
    ['message', result?.message?.split('\n', 1)[0] ?? (result?.failure && cause)],
  ];
}

function picked<Name extends string>(
  from: Partial<Record<NoInfer<Name>, CsvCell>> | undefined,
  ...names: Name[]
): Column[] {
  return names.map((name) => [name, from?.[name]]);
}

const snakeCase = (name: string): string => name.replace(/-|(?=[A-Z])/g, '_').toLowerCase();

export function resultsCsv(entries: readonly Entry[]): string {
  const head = entries.slice(0, 1).flatMap(columnsOf);
  const rows = entries.map((entry) => columnsOf(entry).map(([, value]) => value));
  return csvText([head.map(([name]) => snakeCase(name)), ...rows]);
}
