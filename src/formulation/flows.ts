// Turns what a flow model adds into the blocks that every model of a run begins with.
import { block, columnsAfter, countOf, rowsOf } from '../model/blocks.js';
import type { Block, Columns, Rows, Subscript } from '../model/types.js';
import { group, groupPositions, NumberList, range } from '../support/arrays.js';
import { grouped } from '../support/words.js';
import type { LoadedFlowModel } from './catalogue.js';
import { placesIn } from './family.js';
import type { FlowColumns, FlowEditor, FlowRows } from './flow-model.js';
import { runSwitchCode } from './hooks.js';
import type { Problem } from './problem.js';
import { commentOf, LARGEST, refuserOf, requireFamilyName, requireNumber, requireSense } from './spec-checks.js';
import type { Item } from './switch.js';
import { placeOf, populationOf } from './population.js';
import { sessionSubscripts } from './view.js';

export interface FlowBlocks {
  columns: Columns[];
  /** The sessions' rates, which end the columns. */
  f: Columns;
  /** The flow model's own. */
  rows: Rows[];
  uploadRows: Rows;
  downloadRows: Rows;
}

export const MOST_COLUMNS = 2e7;
/** The names that the steps use. */
const TAKEN = ['f', 'z', 'x', 'g', 'p', 'upload', 'download', 'fixed', 'level', 'least', 'rises', 'total'];

/** A family while it grows: the axes of its names, and each member's place on each axis. */
interface Growing {
  axes: ('user' | 'torrent')[];
  at: NumberList<Int32Array>[];
  count: number;
}

type GrowingColumns = FlowColumns & Growing;

/** A term's column is a family and a place in it, since a family's first number is known only at the end. */
interface GrowingRows extends FlowRows, Growing {
  start: number[];
  family: NumberList<Int32Array>;
  place: NumberList<Int32Array>;
  value: NumberList<Float64Array>;
}

type Source = Pick<Problem, 'graph' | 'axes'>;

export function buildFlows(source: Source, flowModel: LoadedFlowModel): FlowBlocks {
  return runSwitchCode(flowModel, 'build', () => {
    const [columns, rows] = [[] as GrowingColumns[], [] as GrowingRows[]];
    flowModel.code.build(editorOf(source, columns, rows));
    return finish(source, columns, rows, flowModel);
  });
}

function editorOf({ graph }: Source, columns: GrowingColumns[], rows: GrowingRows[]): FlowEditor {
  const sessions = graph.sessionUser.length;
  const numbers = new Map([['f', -1]]);
  const begin = (spec: FlowColumns | FlowRows): Growing => {
    requireFamilyName(spec.name, (name) => TAKEN.includes(name) || [...columns, ...rows].some((f) => f.name === name));
    return { axes: [], at: [], count: 0 };
  };
  const { torrents } = populationOf(graph).show(new Float64Array(sessions).fill(NaN));
  let total = sessions;
  return {
    torrents: torrents.filter((torrent) => torrent.sessions.length > 0),
    f: (session) => ({ family: 'f', place: placeOf(session).session ?? NaN }),
    columns(spec) {
      const refuse = refuserOf('columns', spec, ['name', 'comment', 'uploads']);
      const family = { ...spec, ...begin(spec) };
      numbers.set(family.name, columns.push(family) - 1);
      return (...items) => {
        if (++total > MOST_COLUMNS) refuse(`a model can have ${grouped(MOST_COLUMNS)} columns`);
        return { family: family.name, place: append(family, items) };
      };
    },
    rows(spec) {
      const refuse = refuserOf('rows', spec, ['name', 'comment', 'sense']);
      requireSense(spec.sense, refuse);
      const family: GrowingRows = {
        ...spec,
        ...begin(spec),
        start: [0],
        family: new NumberList(Int32Array),
        place: new NumberList(Int32Array),
        value: new NumberList(Float64Array),
      };
      rows.push(family);
      return (item, terms) => {
        for (const [coefficient, column] of terms) {
          const number = numbers.get(column?.family);
          if (number === undefined || !(column.place < (columns[number]?.count ?? sessions)))
            return refuse('a term is [coefficient, column], as in [-1, f(session)]');
          if (requireNumber('a coefficient', coefficient, LARGEST.coefficient, refuse) === 0) continue;
          family.family.push(number);
          family.place.push(column.place);
          family.value.push(coefficient);
        }
        // Some readers refuse a row without terms, and with 0 on the right it always holds.
        if (family.value.length === family.start.at(-1)) return;
        family.start.push(family.value.length);
        append(family, [item]);
      };
    },
  };
}

/** Names a family's next member, and returns its place. */
function append(family: Growing & { name: string }, items: readonly Item[]): number {
  let [used, fits] = [0, true];
  for (const item of items) {
    const { axes, at } = placeOf(item);
    for (let a = 0; a < axes.length; a++, used++) {
      if (family.count === 0) [family.axes[used], family.at[used]] = [axes[a], new NumberList(Int32Array)];
      if ((fits &&= family.axes[used] === axes[a])) family.at[used].push(at[a]);
    }
  }
  if (!fits || used !== family.axes.length || used === 0)
    throw new Error(`all of ${family.name} must be named after the same kinds of item, and after one at least`);
  return family.count++;
}

function finish(source: Source, families: GrowingColumns[], added: GrowingRows[], author: LoadedFlowModel): FlowBlocks {
  const { graph, axes } = source;
  const blockOf = (family: GrowingColumns | GrowingRows): Block => {
    const subscripts = family.axes.map((axis, a): Subscript => ({ axis: axes[axis], at: family.at[a].items() }));
    // The index is large, and the tests vouch for the built-in models.
    if (author.file && family.count > 0 && placesIn(subscripts).size < family.count)
      throw new Error(`two of ${family.name} have the same name`);
    return { ...block(family.name, subscripts, commentOf(family, `Flows ${author.name}`)), count: family.count };
  };
  const columns: Columns[] = [];
  for (const family of families) columns.push(columnsAfter(columns, blockOf(family)));
  const rates = sessionSubscripts(source, range(graph.sessionUser.length));
  const f = columnsAfter(columns, block('f', rates, 'the rate of a session (torrent, leecher)'));
  columns.push(f);

  // By column: the last row that had it.
  const lastRow = new Int32Array(countOf(columns));
  let row = 0;
  const rows = added.map((family): Rows => {
    const start = Int32Array.from(family.start);
    const [column, owner] = [family.place.items(), family.family.items()];
    for (let r = 0; r < family.count; r++) {
      row++;
      for (let k = start[r]; k < start[r + 1]; k++) {
        column[k] += (columns[owner[k]] ?? f).first;
        if (lastRow[column[k]] === row) throw new Error(`a column stands twice in a row ${family.name}`);
        lastRow[column[k]] = row;
      }
    }
    return { ...blockOf(family), sense: family.sense, rhs: 0, start, column, value: family.value.items() };
  });
  const loose = columns.find(({ first, count }) => lastRow.subarray(first, first + count).includes(0));
  if (loose) throw new Error(`a column ${loose.name} stands in none of its rows`);

  const uploads = columns.filter(({ count }, i) => families[i]?.uploads && count > 0);
  return {
    columns,
    f,
    rows,
    uploadRows: capacityRows(source, 'upload', 'Upload capacity (mu) of each user', uploads),
    downloadRows: capacityRows(source, 'download', 'Download capacity (delta) of each user', [f]),
  };
}

/** Each of the columns counts against the first user in its name. */
function capacityRows({ graph, axes }: Source, side: 'upload' | 'download', comment: string, columns: Columns[]): Rows {
  const owned = columns.map(({ name, first, subscripts }) => {
    if (!/^(user,)?torrent,user$/.test(subscripts.map(({ axis }) => axis.name).join()))
      throw new Error(`the uploads ${name} must be named (uploader, session) or (torrent, uploader)`);
    return { first, groups: groupPositions(subscripts[subscripts.length === 3 ? 0 : 1].at, graph[side].length) };
  });
  const active = range(graph[side].length).filter((user) => owned.some(({ groups }) => group(groups, user).length > 0));
  return rowsOf(
    block(side, [{ axis: axes.user, at: active }], comment),
    (r, term) => {
      for (const { first, groups } of owned) for (const place of group(groups, active[r])) term(first + place, 1);
    },
    '<=',
    Float64Array.from(active, (user) => graph[side][user]),
  );
}
