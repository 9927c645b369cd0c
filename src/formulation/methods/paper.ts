import type { Method } from '../method.js';

/** The method of `ref` and variants 1 to 11. */
export const paper: Method = {
  kind: 'method',
  name: 'paper',
  description: 'Find the stuck sessions by a MIP',
  takes: ['level', 'stuck', 'select', 'start', 'usesMinRate'],
  replayable: true,

  *run(loop) {
    while (loop.free.length > 0) {
      yield* loop.level();
      const known = yield* loop.stuck();
      yield* loop.fix(known.length > 0 ? known : yield* loop.select());
    }
  },
};
