import { factor } from '../report/marks.js';
import type { Agreement } from '../reproduce/agreement.js';
import { distinct, largest, smallest } from '../support/arrays.js';
import { aligned, counted, grouped, printable } from '../support/words.js';
import { colors, print, printJson } from './terminal.js';

/** What fits one screen with the notes. */
const ROWS = 20;

const wrapped = (text: string): string => printable(text).replace(/(?=.{99})(.{1,98}) /g, '$1\n  ');

const span = (values: number[]): string =>
  distinct([smallest(values), largest(values)])
    .map(grouped)
    .join(' to ');

function tableOf({ ratios, communities, clock }: Agreement): string[] {
  if (ratios.length === 0) return [];
  const kept = new Set(ratios.toSorted((a, b) => Number(a.agrees) - Number(b.agrees)).slice(0, ROWS));
  const rows = ratios
    .filter((ratio) => kept.has(ratio))
    .map(({ name, communities, published, measured, low, high, agrees }) => [
      name,
      grouped(communities),
      ...[published, measured].map(factor),
      `${factor(low)} to ${factor(high)}`,
      agrees ? 'yes' : 'NO',
    ]);
  const left = ratios.filter((ratio) => !kept.has(ratio));
  const [users, edges] = (['users', 'edges'] as const).map((size) => span(communities.map((each) => each[size])));
  const where = `${counted(communities.length, 'community', 'communities')} of ${users} users and ${edges} edges`;
  const differing = grouped(left.filter(({ agrees }) => !agrees).length);
  return [
    wrapped(`Ratios of ${clock === 'cpu' ? 'CPU' : 'wall'} time, on ${where}:`),
    '',
    aligned([['ratio', 'communities', 'published', 'measured', 'allowed', 'agree'], ...rows]),
    ...(left.length > 0 ? [`${grouped(left.length)} more, of which ${differing} differ; --json has all.`] : []),
    '',
  ];
}

function notesOf({ status, work, slowdown, faults, causes }: Agreement): string[] {
  const speeds = Object.entries(slowdown).map(([solver, ratio]) => `${solver} ${factor(ratio)}`);
  const uncounted = work.uncounted > 0 ? `; ${grouped(work.uncounted)} more have no such count` : '';
  const measures = [
    `Work: ${grouped(work.same)} of ${counted(work.of, 'call')} took the published simplex iterations${uncounted}.`,
    `Time over the published time: ${speeds.join(', ')}.`,
  ];
  const unexplained = status === 'differs' && faults.length + causes.length === 0;
  const heading = status === 'differs' ? 'Likely causes:' : 'Not as published:';
  return [
    ...(speeds.length > 0 ? measures : []),
    ...faults,
    ...(causes.length > 0 ? [heading, ...causes.map((cause) => `- ${cause}`)] : []),
    ...(unexplained ? ['The results show no cause. A passing disturbance would not come back in a second try.'] : []),
  ].map(wrapped);
}

/** Also sets the exit code. */
export function printAgreement(agreement: Agreement, json = false): void {
  if (agreement.status === 'differs') process.exitCode = 1;
  if (json) return printJson(agreement);
  print([...tableOf(agreement), ...notesOf(agreement), '', `Result: ${colors.bold(agreement.status)}`].join('\n'));
}
