import { largest, sum } from '../../support/arrays.js';
import type { Loop, Method, Solution, Work } from '../method.js';
import type { StepSession } from '../switch.js';
import { shareOf } from '../switches/presolve.js';

/** The fair rates in a few LPs; and only if they miss the floor, the paper's levels one by one. */
export const dual: Method = {
  kind: 'method',
  name: 'dual',
  description: "Find the stuck sessions from the LP's duals, with no MIP",
  flows: 'swarms',
  calls: 'bottlenecks',

  *run(loop) {
    while (loop.free.length > 0) {
      const solution = yield* loop.level({ uploadsOnly: true, duals: true });
      // The uploaders can carry this level, so every share below it is final.
      const shares = new Map(loop.users.map((user) => [user, shareOf(user)]));
      const share = ({ user }: StepSession): number => shares.get(user) ?? Infinity;
      const capped = loop.free.filter((s) => share(s) <= solution.level);
      yield* capped.length > 0 ? loop.fix(capped, share) : fixByDuals(loop, solution);
    }
    if (yield* loop.testFloor()) return;
    while (loop.free.length > 0) yield* fixByDuals(loop, yield* loop.level({ duals: true }));
  },
};

/** A row f ≥ z with a non-zero dual is tight at every optimum. */
function* fixByDuals(loop: Loop, solution: Solution): Work<void> {
  const signed = loop.free.map((s) => solution.dual('level', s) ?? 0);
  // At a level of 0, an equation's dual can point the other way, and then says nothing.
  const sign = Math.sign(sum(signed));
  const sizes = signed.map((value) => sign * value);
  // They add up to 1. Far smaller ones may be noise, and a stuck session that is missed here is found next time.
  const least = Math.max(1e-3 * largest(sizes), 1e-9);
  const stuck = loop.free.filter((_, r) => sizes[r] >= least);
  yield* loop.fix(stuck.length > 0 ? stuck : yield* loop.confirm(loop.free));
}
