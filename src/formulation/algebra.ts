import type { Algebra, Model, Numbers, Subscript, Table } from '../model/types.js';
import { range } from '../support/arrays.js';
import { memoize } from '../support/memo.js';
import { listEdges, listMembers } from './flows.js';
import { EPSILON, fixedSessions, type Problem, ROOM, type State, TAU } from './problem.js';
import { uses } from './variants.js';

function table(name: string, subscripts: Subscript[], values?: Numbers): Table {
  return { name, subscripts, count: subscripts.at(0)?.at.length ?? 1, values };
}

const communityTables = memoize(({ graph, network }: Problem): Table[] => {
  const { firstSession, linked, sessionTorrent } = graph;
  const user = (at: Int32Array): Subscript => ({ axis: network.users, at });
  const torrent = (at: Int32Array): Subscript => ({ axis: network.torrents, at });
  const users = [user(range(graph.userIds.length))];
  const torrents = range(graph.torrentIds.length);
  const members = listMembers(
    graph,
    torrents.filter((t) => !linked[t] && firstSession[t + 1] > firstSession[t]),
  );
  const links = listEdges(
    graph,
    range(sessionTorrent.length).filter((s) => linked[sessionTorrent[s]]),
  );
  return [
    table('USERS', users),
    table('TORRENTS', [torrent(torrents)]),
    table('SESSIONS', network.f.subscripts),
    table('MEMBERS', [torrent(members.torrent), user(members.user)]),
    table('LINKS', [user(links.from), torrent(links.torrent), user(links.to)]),
    table('mu', users, graph.upload),
    table('delta', users, graph.download),
  ];
});

/** The sets and parameters from which the algebraic form of `model` follows. */
export function algebraOf(problem: Problem, state: State, model: Model): Algebra {
  const { variant, network } = problem;
  const [level, select, confirm] = ['level', 'select', 'confirm'].map((step) => model.name === step);
  const choices = {
    minRate: model.name === 'min-rate',
    throughput: model.name === 'throughput',
    level,
    select,
    confirm,
    iterating: level || select || confirm,
    swarms: problem.flows === 'swarms',
    downloads: state.downloadRows,
    floor: state.throughput !== undefined,
    bound: level && uses(variant, 'bound'),
    basis: model.rows.some(({ name }) => name === 'rising'),
    mccormick: select && uses(variant, 'mccormick'),
    start: select && uses(variant, 'start'),
    productStart: select && uses(variant, 'product-start'),
    presolve: level && uses(variant, 'presolve'),
  };
  const tables = [...communityTables(problem)];
  if (choices.throughput || choices.bound) tables.push(table('phi', [], state.minRate));
  if (choices.basis) tables.push(table('phi_last', [], state.lastLevel));
  if (choices.iterating) {
    const fixed = fixedSessions(state);
    const each = network.sessions(fixed);
    tables.push(
      table('FIXED', each),
      table(
        'rate',
        each,
        Float64Array.from(fixed, (s) => state.rates[s]),
      ),
    );
    tables.push(table('sigma', [], state.throughput ?? 0), table('epsilon', [], EPSILON));
  }
  if (select || confirm) tables.push(table('phi_k', [], state.level));
  if (select) tables.push(table('tau', [], TAU));
  if (confirm)
    tables.push(table('CANDIDATES', model.columns[model.columns.length - 1].subscripts), table('room', [], ROOM));
  const { start } = model;
  for (const { name, first, count, subscripts } of start ? network.columns : []) {
    const values = (start as Float64Array).subarray(first, first + count);
    const given = range(count).filter((i) => values[i] !== 0);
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
  return { notes: model.notes, choices, tables };
}
