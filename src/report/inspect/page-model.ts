import { familyOf } from '../../formats/names.js';
import type { Snapshot } from '../../inspect/snapshots.js';
import type { Hold, InspectedColumn, InspectedRow } from '../../inspect/types.js';
import type { LineStore } from './page-lines.js';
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
  { step, usersOf }: Snapshot,
  { userIndex }: IndexedNetwork,
  store: LineStore,
  excerpt?: { user?: string },
): PageModel {
  const indicesOf = (name: string): number[] => usersOf(name).map(userIndex);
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
    objective: store.sum(`maximise ${step.maximises}${optimum}`, indicesOf),
    notes: [`Files: ${step.folder}.`, ...step.notes],
    tables: stepTables({ ...step, rows, columns }, Infinity).map(({ title, head, families }) => ({
      title,
      head,
      families: families.map(({ name, comment, lines }) => ({
        name,
        comment: store.text(comment),
        lines: lines.map((cells) => store.line(cells, indicesOf)),
      })),
    })),
  };
}

export function reasonsOf(
  { step, usersOf, holds }: Snapshot,
  { userIndex, sessionIndex }: IndexedNetwork,
  store: LineStore,
): PageReason[] | undefined {
  if (!holds) return undefined;
  const indicesOf = (name: string): number[] => usersOf(name).map(userIndex);
  const tight = step.rows.filter((row) => row.tight);
  const rows = new Map(tight.map((row) => [`${familyOf(row.name)} ${usersOf(row.name).join()}`, row]));
  const lineOf = (row: InspectedRow): number =>
    store.line([row.name, rowText(row), row.dual === undefined ? '' : `(dual ${figure(row.dual)})`], indicesOf);
  return holds.map((hold) => {
    const { cause, sessions, uploaders = [], downloaders = [] } = hold;
    const keys = [
      ...(cause === 'floor' ? ['total '] : []),
      ...downloaders.map((user) => `download ${user}`),
      ...uploaders.map((user) => `upload ${user}`),
    ];
    return {
      cause,
      sessions: sessions.map(sessionIndex),
      text: store.text(holdText(hold, NAMED)),
      rows: keys.flatMap((key) => rows.get(key) ?? []).map(lineOf),
    };
  });
}
