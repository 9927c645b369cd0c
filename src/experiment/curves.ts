// What a solver call costs by the size of its model. scripts/fit-forecast.js fits the curves to stored results.
import { readFileSync } from 'node:fs';
import { withOwn } from '../formulation/catalogue.js';
import { flowModelOf } from '../formulation/variants.js';
import { WIDE } from '../solvers/options.js';
import { packagePath } from '../support/package.js';
import type { Result, RunInfo } from './types.js';

export type Sized = Pick<RunInfo, 'community' | 'flows' | 'ownSwitches' | 'solver' | 'tuning'>;

export interface Size {
  /** What the flow model's columns grow with. */
  by: 'edges' | 'members';
  columns: number;
  sessions: number;
  /** Its LPs get other tuned options. */
  wide: boolean;
}

/** base + scale × columns^powers[0] × sessions^powers[1] */
export interface Curve extends Pick<Size, 'by'>, Required<Pick<Sized, 'solver' | 'tuning'>> {
  /** A step, for the seconds of one call; or the peak memory of work with or without a MIP. */
  what: string;
  /** Absent if it holds for both. */
  wide?: boolean;
  base: number;
  scale: number;
  powers: [number, number];
  /** The largest model that it was fitted to. */
  mostColumns: number;
}

export const CURVES_FILE = packagePath('data', 'forecast.json');
let packaged: Curve[] | undefined;
const packagedCurves = (): Curve[] => (packaged ??= JSON.parse(readFileSync(CURVES_FILE, 'utf8')) as Curve[]);

export function sizeOf({ community: { edges, sessions, torrents }, flows, ownSwitches }: Sized): Size {
  const by = flowModelOf(flows, withOwn(ownSwitches)).size;
  // Edges over sessions are the members of a swarm.
  const columns = by === 'edges' ? edges : sessions + (torrents * edges) / Math.max(1, sessions);
  return { by, columns, sessions, wide: by === 'edges' && edges - sessions >= WIDE };
}

export function valueAt({ base, scale, powers }: Curve, { columns, sessions }: Size): number {
  return base + scale * columns ** powers[0] * sessions ** powers[1];
}

/** All versions of a solver, as in `highs@1.12.0`, are taken to cost the same. Older results have no track. */
export function trackOf({ solver, tuning = 'stock' }: Sized): Pick<Curve, 'solver' | 'tuning'> {
  return { solver: solver.split('@')[0], tuning };
}

/** A track that was never measured gets stock's curve, and such a solver that of HiGHS. */
export function curveOf(run: Sized, { by, wide }: Size, what: string, curves = packagedCurves()): Curve {
  const fitting = curves.filter((curve) => curve.what === what && curve.by === by && (curve.wide ?? wide) === wide);
  const find = (solver: string, tuning: string): Curve | undefined =>
    fitting.find((curve) => curve.solver === solver && curve.tuning === tuning);
  const { solver, tuning } = trackOf(run);
  return (find(solver, tuning) ?? find(solver, 'stock') ?? find('highs', tuning) ?? find('highs', 'stock')) as Curve;
}

export const memoryKind = (hasMip: boolean): string => (hasMip ? 'mip-bytes' : 'lp-bytes');

/** What a result measured, under the names of the curves. */
export function figuresOf({ measures, call, status, wallSeconds }: Result): [what: string, value: number][] {
  if (!measures || !wallSeconds) return [];
  const memory: [string, number] = [
    memoryKind(call ? call.step === 'select' : measures.mipCalls > 0),
    measures.peakBytes,
  ];
  if (call) return ['solved', 'timeout'].includes(status) ? [memory, [call.step, wallSeconds]] : [memory];
  const calls: Partial<Record<string, number>> = { level: measures.iterations, select: measures.mipCalls };
  const outside = measures.seconds / (measures.processSeconds || Infinity);
  const steps = Object.entries(measures.steps).filter(([what]) => what !== 'guard' && calls[what] !== 0);
  return [
    memory,
    ...steps.map(([what, { processSeconds = 0 }]): [string, number] => [
      what,
      (outside * processSeconds) / (calls[what] ?? 1),
    ]),
  ];
}
