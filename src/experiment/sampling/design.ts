import { replayRefusal } from '../../algorithm/replay.js';
import type { SwitchInfo } from '../../formulation/parts.js';
import { asksFor, hasHook, openingSteps, uses } from '../../formulation/variants.js';
import { type Setup, variantOf } from '../../run/settings.js';
import { hashOf } from '../../support/hash.js';
import type { Design, DesignedCall, SampleSize } from '../types.js';
import type { Trace, TracedIteration } from './trace.js';
import { draw, strataOf } from './strata.js';

/** A kind of call is rare, and solved every time, if a run has no more than three of it, or one in twenty iterations. */
const RARE = { count: 3, share: 0.05 };

/** Why a run's calls cannot be known beforehand. */
export function samplingRefusal(setup: Setup): string | undefined {
  const unguarded = "a run without the guard cannot be replayed, as the solver's errors decide its iterations";
  const cause = replayRefusal(variantOf(setup)) ?? (setup.guard ? undefined : unguarded);
  return cause && `${cause}; run it in a part without "sample"`;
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
export function designOf(setup: Setup, { iterations, levels }: Trace, size: SampleSize, conditions: unknown): Design {
  const hashes = hashesOf(setup, conditions);
  const strata = strataOf(levels, size === 'all' ? levels : size);
  const rare = size === 'all' ? Infinity : Math.max(size, RARE.count, RARE.share * levels);
  const calls = new Map<string, DesignedCall>();
  const add = (call: DesignedCall): void => void calls.set(call.hash, call);

  const opening = openingSteps(variantOf(setup), setup.objective);
  for (const step of opening) add({ hash: hashOf([conditions, step]), step, iteration: 0, weight: 1, series: step });

  // The first step 4 has no basis to start from, so it says nothing of the later ones.
  const cold = carriesBasis(setup) ? iterations.slice(0, 1) : [];
  const warm = iterations.slice(cold.length);
  const selects = iterations.filter(({ hasSelect }) => hasSelect);
  const kinds = [
    ['first', 'level', cold],
    ['level', 'level', warm.filter(({ detour }) => !detour)],
    ['detour', 'level', warm.filter(({ detour }) => detour)],
    ['select', 'select', selects],
  ] as const;
  for (const [series, step, own] of kinds) {
    const drawn = own.length <= rare ? own.map((item) => ({ item, weight: 1 })) : draw(own, strata);
    for (const { item: traced, weight } of drawn) {
      const { iteration } = traced;
      const level = hashes.level(traced, iterations[iteration - 2]);
      const after = step === 'select' && hashes.starts ? level : undefined;
      // A step 4 that is solved only for its solution stands for no other.
      if (after && !calls.has(after)) add({ hash: after, step: 'level', iteration, weight: 0, series: 'start' });
      add({ hash: step === 'level' ? level : hashes.select(traced, after), step, iteration, weight, series, after });
    }
  }
  const solverCalls = opening.length + iterations.length + selects.length;
  const mipCalls = uses(variantOf(setup), 'relaxed') ? 0 : selects.length;
  return { iterations: iterations.length, levels, solverCalls, mipCalls, calls: [...calls.values()] };
}

interface Hashes {
  /** Step 6 starts from step 4's solution. */
  starts: boolean;
  level: (traced: TracedIteration, before?: TracedIteration) => string;
  select: (traced: TracedIteration, start?: string) => string;
}

function hashesOf(setup: Setup, conditions: unknown): Hashes {
  const variant = variantOf(setup);
  const starts = hasHook(variant, 'start') && setup.solver.capabilities.start;
  const basis = carriesBasis(setup);
  const editors = (hook: SwitchInfo['hooks'][number], { iteration }: TracedIteration): unknown[] =>
    variant.parts
      .filter(({ hooks }) => hooks.includes(hook))
      .map(({ name, parameters }) => {
        const own = setup.ownSwitches?.find((one) => !one.kind && one.name === name);
        // A user's code may go by the iteration's number, which detours shift.
        return own ? [own.text, parameters, iteration] : [name, parameters];
      });
  return {
    starts,
    level: (traced, before) =>
      hashOf([conditions, 'level', traced.state, editors('level', traced), basis && (before?.state ?? 'cold')]),
    select: (traced, start) =>
      hashOf([
        conditions,
        'select',
        traced.state,
        editors('select', traced),
        start && [start, editors('start', traced)],
      ]),
  };
}
