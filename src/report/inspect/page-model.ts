import type { Snapshot } from '../../inspect/snapshots.js';
import type { Hold, InspectedColumn, InspectedRow } from '../../inspect/types.js';
import type { LineStore, Names } from './page-lines.js';
import type { IndexedNetwork } from './page-network.js';
import { rowText, stepTables } from './tables.js';
import { figure, holdText } from './words.js';

/** How many users a reason names. */
const NAMED = 4;

/** Its numbers are the indices of texts and lines in the store. */
export interface PageModel {
  objective: number;
  notes: string[];
  tables: { title: string; head: string[]; families: { name: string; comment: number; lines: number[] }[] }[];
}

/** Why some sessions are stuck, with the tight rows of step 4 that show it. */
export interface PageReason {
  cause: Hold['cause'];
  sessions: number[];
  text: number;
  /** Lines of a name, the row and its dual. */
  rows: number[];
}

/**
 * A model beside its solution. With `excerpt`, only the rows that are tight or broken, the x that step 6 left below 1,
 * what has no subscript, and the rows and columns of the excerpt's user except flows of 0.
 */
export function modelOf(
  snapshot: Snapshot,
  network: IndexedNetwork,
  store: LineStore,
  excerpt?: { user?: string },
): PageModel {
  const { step, usersOf } = snapshot;
  const names = namesOf(snapshot, network);
  const isAskedFor = (name: string): boolean =>
    !name.includes('(') || (excerpt?.user !== undefined && usersOf(name).includes(excerpt.user));
  const wantsRow = (row: InspectedRow): boolean =>
    (row.tight && row.sense !== '=') || (row.slack ?? 0) < 0 || isAskedFor(row.name);
  const wantsColumn = ({ name, value }: InspectedColumn): boolean =>
    (name.startsWith('x(') && value !== 1) || (isAskedFor(name) && !(name.startsWith('y(') && value === 0));
  const rows = excerpt ? step.rows.filter(wantsRow) : step.rows;
  const columns = excerpt ? step.columns.filter(wantsColumn) : step.columns;
  const optimum = step.objectiveValue === undefined ? '' : ` = ${figure(step.objectiveValue)}`;
  return {
    objective: store.sum(`maximise ${step.maximises}${optimum}`, names),
    notes: [`Files: ${step.folder}.`, ...step.notes],
    tables: stepTables({ ...step, rows, columns }, Infinity).map(({ title, head, families }) => ({
      title,
      head,
      families: families.map(({ name, comment, lines }) => ({
        name,
        comment: store.text(comment),
        lines: lines.map((cells) => store.line(cells, names)),
      })),
    })),
  };
}

export function reasonsOf(snapshot: Snapshot, network: IndexedNetwork, store: LineStore): PageReason[] | undefined {
  const { holds, tightRow } = snapshot;
  const lineOf = (row: InspectedRow): number =>
    store.line(
      [row.name, rowText(row), row.dual === undefined ? '' : `(dual ${figure(row.dual)})`],
      namesOf(snapshot, network),
    );
  return holds?.map((hold) => {
    const { cause, sessions, uploaders = [], downloaders = [] } = hold;
    const rows = [
      cause === 'floor' ? tightRow('total') : undefined,
      ...downloaders.map((user) => tightRow('download', user)),
      ...uploaders.map((user) => tightRow('upload', user)),
    ];
    const text = store.text(holdText(hold, NAMED));
    return {
      cause,
      sessions: sessions.map(network.sessionIndex),
      text,
      rows: rows.flatMap((row) => (row ? lineOf(row) : [])),
    };
  });
}

function namesOf({ usersOf }: Snapshot, { userIndex, leechersOf }: IndexedNetwork): Names {
  return { usersOf: (name) => usersOf(name).map(userIndex), leechersOf };
}
