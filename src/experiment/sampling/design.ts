import type { SwitchInfo } from '../../formulation/catalogue.js';
import { asksFor, hasHook, needsMinRate, uses } from '../../formulation/variants.js';
import { type Setup, variantOf } from '../../run/settings.js';
import { hashOf } from '../hash.js';
import type { Design, DesignedCall, SampleSize } from '../types.js';
import type { Course, Visit } from './course.js';
import { draw, strataOf } from './strata.js';

/** A kind of call is rare, and solved every time, if a run has no more than three of it, or one in twenty iterations. */
const RARE = { count: 3, share: 0.05 };

/** Why a run's calls cannot be known beforehand. */
export function replayRefusal(setup: Setup): string | undefined {
  const way = 'run it in a part without "sample"';
  if (variantOf(setup).dual) return `variant dual cannot be replayed, as the solver's duals decide its course; ${way}`;
  if (setup.guard) return undefined;
  return `a run without the guard cannot be replayed, as the solver's errors decide its course; ${way}`;
}

/** Whether a run hands each step 4 the basis of the one before. */
export function carriesBasis(setup: Setup): boolean {
  const { basis, duals } = setup.solver.capabilities;
  return basis && duals && asksFor(variantOf(setup), 'basis');
}

/**
 * Chooses the calls that stand for a run. `conditions` is all that affects a call apart from the variant, so a call has
 * one hash in all the variants whose switches leave its model the same.
 */
export function designOf(setup: Setup, { visits, levels }: Course, size: SampleSize, conditions: unknown): Design {
  const hashes = hashesOf(setup, conditions);
  const strata = strataOf(levels, size === 'all' ? levels : size);
  const rare = size === 'all' ? Infinity : Math.max(size, RARE.count, RARE.share * levels);
  const calls = new Map<string, DesignedCall>();
  const add = (call: DesignedCall): void => void calls.set(call.hash, call);

  const opening = [
    ...(setup.objective === 'paper' || needsMinRate(variantOf(setup)) ? (['min-rate'] as const) : []),
    ...(setup.objective === 'paper' ? (['throughput'] as const) : []),
  ];
  for (const step of opening) add({ hash: hashOf([conditions, step]), step, iteration: 0, weight: 1, series: step });

  // The first step 4 has no basis to start from, so it says nothing of the later ones.
  const cold = carriesBasis(setup) ? visits.slice(0, 1) : [];
  const warm = visits.slice(cold.length);
  const selects = visits.filter(({ hasSelect }) => hasSelect);
  const kinds = [
    ['first', 'level', cold],
    ['level', 'level', warm.filter(({ detour }) => !detour)],
    ['detour', 'level', warm.filter(({ detour }) => detour)],
    ['select', 'select', selects],
  ] as const;
  for (const [series, step, own] of kinds) {
    const drawn = own.length <= rare ? own.map((item) => ({ item, weight: 1 })) : draw(own, strata);
    for (const { item: visit, weight } of drawn) {
      const { iteration } = visit;
      const level = hashes.level(visit, visits[iteration - 2]);
      const after = step === 'select' && hashes.starts ? level : undefined;
      // A step 4 that is solved only for its solution stands for no other.
      if (after && !calls.has(after)) add({ hash: after, step: 'level', iteration, weight: 0, series: 'start' });
      add({ hash: step === 'level' ? level : hashes.select(visit, after), step, iteration, weight, series, after });
    }
  }
  const solverCalls = opening.length + visits.length + selects.length;
  const mipCalls = uses(variantOf(setup), 'relaxed') ? 0 : selects.length;
  return { iterations: visits.length, levels, solverCalls, mipCalls, calls: [...calls.values()] };
}

interface Hashes {
  /** Step 6 starts from step 4's solution. */
  starts: boolean;
  level: (visit: Visit, before?: Visit) => string;
  select: (visit: Visit, start?: string) => string;
}

function hashesOf(setup: Setup, conditions: unknown): Hashes {
  const variant = variantOf(setup);
  const starts = hasHook(variant, 'start') && setup.solver.capabilities.start;
  const basis = carriesBasis(setup);
  const editors = (hook: SwitchInfo['hooks'][number], { iteration }: Visit): unknown[] =>
    variant.parts
      .filter(({ hooks }) => hooks.includes(hook))
      .map(({ name, parameters }) => {
        const own = setup.ownSwitches?.find((one) => one.name === name);
        // A user's code may go by the iteration's number, which detours shift.
        return own ? [own.text, parameters, iteration] : [name, parameters];
      });
  return {
    starts,
    level: (visit, before) =>
      hashOf([conditions, 'level', visit.state, editors('level', visit), basis && (before?.state ?? 'cold')]),
    select: (visit, start) =>
      hashOf([conditions, 'select', visit.state, editors('select', visit), start && [start, editors('start', visit)]]),
  };
}
