import type { Algebra, Model, Numbers, Subscript, Table } from '../model/types.js';
import { group, range } from '../support/arrays.js';
import { memoize } from '../support/memo.js';
import { quote } from '../support/words.js';
import { type Author, BUILT_IN } from './catalogue.js';
import { runSwitchCode, switchError } from './hooks.js';
import { conditionedAmpl, conditioningOf } from './numerics.js';
import { fixedSessions, type Problem, ROOM, slackOf, type State } from './problem.js';
import { requireKeys } from './spec-checks.js';
import type { AmplForm } from './switch.js';
import type { Variant } from './variants.js';
import { sessionSubscripts, viewOf } from './view.js';

const OTHER_FORMATS = 'use the format lp, mps or nl';

function table(name: string, subscripts: Subscript[], values?: Numbers): Table {
  return { name, subscripts, count: subscripts.at(0)?.at.length ?? 1, values };
}

const communityTables = memoize((problem: Problem): Table[] => {
  const { graph, axes } = problem;
  const user = (at: ArrayLike<number>): Subscript => ({ axis: axes.user, at: Int32Array.from(at) });
  const torrent = (at: ArrayLike<number>): Subscript => ({ axis: axes.torrent, at: Int32Array.from(at) });
  const users = [user(range(graph.userIds.length))];
  const [torrents, sessions] = [range(graph.torrentIds.length), range(graph.sessionUser.length)];
  const members = [...torrents]
    .filter((t) => !graph.linked[t] && graph.firstSession[t + 1] > graph.firstSession[t])
    .flatMap((t) => Array.from(group(graph.members, t), (i) => ({ t, i })));
  const links = [...sessions].flatMap((s) => Array.from(group(graph.links, s), (i) => ({ s, i })));
  return [
    table('USERS', users),
    table('TORRENTS', [torrent(torrents)]),
    table('SESSIONS', sessionSubscripts(problem, sessions)),
    table('MEMBERS', [torrent(members.map(({ t }) => t)), user(members.map(({ i }) => i))]),
    table('LINKS', [
      user(links.map(({ i }) => i)),
      ...sessionSubscripts(
        problem,
        Int32Array.from(links, ({ s }) => s),
      ),
    ]),
    table('mu', users, graph.upload),
    table('delta', users, graph.download),
  ];
});

/** Refuses a user's flow model, and a switch that edits one of these steps but has no AMPL form of it. */
export function requireAmpl(
  { variant, flowModel }: { variant: Variant; flowModel: Author },
  steps: readonly string[],
): void {
  if (flowModel.file) throw switchError(flowModel, `it has no AMPL form; ${OTHER_FORMATS}`);
  for (const part of variant.parts) {
    const step = part.lacksAmpl.find((name) => steps.includes(name));
    if (step) throw switchError(part, `it has no AMPL form of step ${step}; give it ampl.${step}, or ${OTHER_FORMATS}`);
  }
}

function isConditioned({ numerics }: Problem, step: string): boolean {
  return step === 'select' && numerics === 'tight';
}

function refuse(cause: string): never {
  throw new Error(cause);
}

/** What each of the variant's switches adds to a step in AMPL. */
function formsOf(problem: Problem, state: State, step: string): (AmplForm & { name: string })[] {
  requireAmpl(problem, [step]);
  if (step === 'probe') throw switchError(problem.variant.method, `its own models have no AMPL form; ${OTHER_FORMATS}`);
  const { level } = state;
  return problem.variant.parts.flatMap((part) =>
    runSwitchCode(part, `ampl.${step}`, () => {
      const { ampl = {} } = part.code;
      let form: AmplForm | undefined;
      if (step === 'level') form = ampl.level?.(viewOf(problem, state, part));
      if (step === 'select' && level !== undefined) form = ampl.select?.({ ...viewOf(problem, state, part), level });
      if (form === undefined) return [];
      requireKeys(form, ['mod', 'params', 'run', 'replaces', 'domains'], refuse);
      requireKeys(form.domains ?? {}, [step === 'level' ? 'z' : 'x'], (cause) => refuse(`domains: ${cause}`));
      if (typeof form.mod !== 'string') refuse('it must return an object whose mod is text');
      for (const [name, value] of Object.entries(form.params ?? {}))
        if (!/^[a-z]\w*$/i.test(name) || !Number.isFinite(value))
          refuse(`the parameter ${quote(name)} needs a plain name and a finite value`);
      return [{ ...(isConditioned(problem, step) ? conditionedAmpl(form) : form), name: part.name }];
    }),
  );
}

/** The sets and parameters from which the algebraic form of `model` follows. */
export function algebraOf(problem: Problem, state: State, model: Model): Algebra {
  const [level, select, confirm] = ['level', 'select', 'confirm'].map((step) => model.name === step);
  const forms = formsOf(problem, state, model.name);
  const choices = {
    // A template can ask for a switch by its name in camel case.
    ...Object.fromEntries(forms.map(({ name }) => [name.replace(/-(.)/g, (_, c: string) => c.toUpperCase()), true])),
    minRate: model.name === 'min-rate',
    throughput: model.name === 'throughput',
    level,
    select,
    confirm,
    conditioned: isConditioned(problem, model.name),
    iterating: level || select || confirm,
    ...Object.fromEntries(BUILT_IN.flowModels.map((each) => [each.name, each === problem.flowModel])),
    downloads: state.downloadRows,
    floor: state.throughput !== undefined,
  };
  const tables = [...communityTables(problem)];
  if (choices.throughput) tables.push(table('phi', [], state.minRate));
  for (const { params = {} } of forms)
    tables.push(...Object.entries(params).map(([name, value]) => table(name, [], value)));
  if (choices.iterating) {
    const fixed = fixedSessions(state);
    const each = sessionSubscripts(problem, fixed);
    tables.push(
      table('FIXED', each),
      table(
        'rate',
        each,
        Float64Array.from(fixed, (s) => state.rates[s]),
      ),
    );
    tables.push(table('sigma', [], state.throughput ?? 0), table('epsilon', [], slackOf(problem, state)));
  }
  if (select || confirm) tables.push(table('phi_k', [], state.level));
  if (select) tables.push(table('tau', [], state.tau ?? problem.tau));
  if (choices.conditioned)
    tables.push(...Object.entries({ ...conditioningOf(problem) }).map(([name, value]) => table(name, [], value)));
  if (confirm)
    tables.push(table('CANDIDATES', model.columns[model.columns.length - 1].subscripts), table('room', [], ROOM));
  for (const { name, first, count, subscripts } of problem.flowBlocks().columns) {
    const values = model.start?.subarray(first, first + count) ?? new Float64Array();
    const given = range(Math.min(count, values.length)).filter((i) => Boolean(values[i]));
    const some = subscripts.map(({ axis, at }) => ({ axis, at: given.map((i) => at[i]) }));
    if (given.length > 0)
      tables.push(
        table(
          `${name}0`,
          some,
          Float64Array.from(given, (i) => values[i]),
        ),
      );
  }
  return { notes: model.notes, choices, tables, parts: forms };
}
