import type { Method, Solution } from '../method.js';
import type { StepSession } from '../switch.js';

/** Radunović and Le Boudec's max-min programming: the textbook method that the paper's MIP replaces. */
export const saturation: Method = {
  kind: 'method',
  name: 'saturation',
  description: 'Find the stuck sessions by an LP for each session at the level',
  takes: ['level', 'usesMinRate'],
  calls: 'sessions',

  *run(loop) {
    while (loop.free.length > 0) {
      const first = yield* loop.level();
      const atLevelIn = (solution: Solution) => (s: StepSession) =>
        solution.value('f', s) < first.level + first.tolerance;
      const stuck: StepSession[] = [];
      for (let waiting = loop.free.filter(atLevelIn(first)); waiting.length > 0;) {
        const [session, ...others] = waiting;
        const solution = yield* loop.probe((step) => step.changeColumns({ name: 'f', each: [session], cost: 1 }));
        if (atLevelIn(solution)(session)) stuck.push(session);
        // A session that this LP happened to lift needs no LP of its own.
        waiting = others.filter(atLevelIn(solution));
      }
      yield* loop.fix(stuck);
    }
  },
};
