// Runs a method's code. It knows sessions as objects, and whoever answers its calls knows them as numbers.
import { familyOf } from '../formulation/family.js';
import { runSwitchCode } from '../formulation/hooks.js';
import type { LevelRequest, Loop, ProbeStep, Solution, SolveRequest, Work } from '../formulation/method.js';
import { freeSessions, type Problem, type State } from '../formulation/problem.js';
import { LARGEST, requireKeys, requireNumber } from '../formulation/spec-checks.js';
import type { Item, StepSession } from '../formulation/switch.js';
import { type Population, populationOf } from '../formulation/population.js';
import { numbersOfFree } from '../formulation/view.js';
import { partOf } from '../model/blocks.js';
import type { Block } from '../model/types.js';
import { counted, quote } from '../support/words.js';
import type { Optimum, StuckSessions } from './run.js';

type Answer<Result> = Result | Promise<Result>;

/** What answers a method's calls: a solver in a run, and the exact rates in replay. Each changes the state as it goes. */
export interface Steps {
  level: (request: LevelRequest) => Answer<{ level: number; tolerance: number; solved?: Optimum }>;
  stuck: () => Answer<Int32Array>;
  select: () => Answer<StuckSessions>;
  confirm: (candidates: Int32Array) => Answer<Int32Array>;
  probe: (edit: (step: ProbeStep) => void, request: SolveRequest) => Answer<Optimum>;
  fix: (found: StuckSessions) => void;
  testFloor: () => Answer<boolean>;
}

export type Order = (steps: Steps) => unknown;

/** Returns a function that runs the method up to its next call, given the answer to the last. At the end it gives none. */
export function startMethod(problem: Problem, state: State): (answer?: unknown) => Order | undefined {
  const { method } = problem.variant;
  let walk: Work<void> | undefined;
  return (answer) =>
    runSwitchCode(method, 'run', () => {
      populationOf(problem.graph).show(state.rates);
      const { done, value } = (walk ??= method.code.run(loopOf(problem, state))).next(answer);
      if (!done) return typeof value === 'function' ? (value as Order) : refuse('it must wait with yield*, not yield');
      const left = freeSessions(state).length;
      return left === 0 ? undefined : refuse(`it ended with ${counted(left, 'free session')}`);
    });
}

function refuse(cause: string): never {
  throw new Error(cause);
}

function* ask<Result>(order: (steps: Steps) => Answer<Result>): Work<Result> {
  return (yield order) as Result;
}

function loopOf(problem: Problem, state: State): Loop {
  const population = (): Population => populationOf(problem.graph).show(state.rates);
  const { users, torrents, sessions } = population();
  /** How this iteration last found stuck sessions. */
  let means: Pick<StuckSessions, 'by' | 'repair'> = { by: 'method' };
  const found = (result: StuckSessions): StepSession[] => {
    means = { by: result.by, repair: result.repair };
    return Array.from(result.stuck, (s) => sessions[s]);
  };
  const afterLevel = (call: string): void =>
    void (state.level ?? refuse(`${call} needs this iteration's yield* loop.level() first`));

  function solutionOf(solved?: Optimum): Solution {
    const read = (): Optimum => solved ?? refuse('a replayable method cannot read a solution');
    const pick = (values: Float64Array, blocks: Block[], name: string, items: Item[]): number | undefined => {
      const block = blocks.find((each) => each.name === name);
      return block && partOf(values, blocks, name)[familyOf(block)(...items).place];
    };
    return {
      value: (name, ...items) =>
        pick(read().point, read().model.columns, name, items) ?? refuse(`no columns ${quote(name)}`),
      dual(name, ...items) {
        const { duals, model } = read();
        const dual = duals && pick(duals, model.rows, name, items);
        if (dual) means = { by: 'duals' };
        // The solver minimised the negated objective.
        return dual && -dual;
      },
    };
  }

  return {
    users,
    torrents,
    get free() {
      return population().free;
    },
    get fixed() {
      return population().fixed;
    },
    *level(request = {}) {
      requireKeys(request, ['uploadsOnly', 'duals'], refuse);
      if (state.level !== undefined) refuse('an iteration has one level(), and ends with yield* loop.fix()');
      if (request.uploadsOnly && state.throughput !== undefined) refuse('uploadsOnly cannot follow the floor');
      const { solved, ...level } = yield* ask((steps) => steps.level(request));
      return { ...solutionOf(solved), ...level };
    },
    *stuck() {
      afterLevel('stuck()');
      const stuck = yield* ask((steps) => steps.stuck());
      return stuck.length > 0 ? found({ stuck, by: 'presolve' }) : [];
    },
    *select() {
      afterLevel('select()');
      if (!problem.variant.method.takes.includes('select')) refuse("select() needs 'select' in the method's takes");
      return found(yield* ask((steps) => steps.select()));
    },
    *confirm(candidates) {
      afterLevel('confirm()');
      const numbers = numbersOfFree(candidates, state);
      return found({ stuck: yield* ask((steps) => steps.confirm(numbers)), by: 'confirm' });
    },
    *probe(edit, request = {}) {
      requireKeys(request, ['duals'], refuse);
      return solutionOf(yield* ask((steps) => steps.probe(edit, request)));
    },
    *fix(chosen, rate) {
      if (!rate) afterLevel('fix() without rates');
      const stuck = numbersOfFree(chosen, state);
      const rates =
        rate && Float64Array.from(stuck, (s) => requireNumber('a rate', rate(sessions[s]), LARGEST.bound, refuse));
      const how = rates ? ({ by: state.downloadRows ? 'method' : 'shares' } as const) : means;
      means = { by: 'method' };
      yield* ask((steps) => steps.fix({ ...how, stuck, rates }));
    },
    *testFloor() {
      if (population().free.length > 0) refuse('testFloor() needs every session fixed');
      return yield* ask((steps) => steps.testFloor());
    },
  };
}
