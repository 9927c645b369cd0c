import type { Snapshot } from '../../inspect/snapshots.js';
import type { Hold, InspectedColumn, InspectedRow } from '../../inspect/types.js';
import type { IndexedNetwork } from './page-network.js';
import { rowText, stepTables, withoutNoise } from './tables.js';
import { figure } from './words.js';

/** Rows and their texts recur in every iteration, so the page stores each once and refers to it by its index. */
export class LineStore {
  /** Of the JSON of all that is stored. */
  bytes = 0;
  private readonly texts = new Map<string, number>();
  private readonly lines = new Map<string, number>();

  /** A line is the users that a row or column is named after, and then its cells, of which the first is its name. */
  add(users: number[], cells: string[]): number {
    return this.indexIn(this.lines, JSON.stringify([users, ...cells.map((cell) => this.text(cell))]));
  }

  text(text: string): number {
    return this.indexIn(this.texts, text);
  }

  contents(): { texts: string[]; lines: unknown[] } {
    return { texts: [...this.texts.keys()], lines: [...this.lines.keys()].map((line): unknown => JSON.parse(line)) };
  }

  private indexIn(indices: Map<string, number>, key: string): number {
    const known = indices.get(key);
    if (known !== undefined) return known;
    this.bytes += key.length + 3;
    return indices.set(key, indices.size).size - 1;
  }
}

export interface PageModel {
  objective: string;
  notes: string[];
  tables: { title: string; head: string[]; families: { name: string; comment: number; lines: number[] }[] }[];
}

/** Why some sessions are stuck, with the tight rows of step 4 that show it. */
export interface PageReason {
  cause: Hold['cause'];
  sessions: number[];
  /** Lines of a name, the row, and its slack and dual. */
  rows: number[];
}

/**
 * A model beside its solution. With `excerpt`, only the rows that are tight or broken, the x that step 6 left below 1,
 * what has no subscript, and the rows and columns of the excerpt's user except flows of 0.
 */
export function modelOf(
  { step, usersOf, summary }: Snapshot,
  { userIndex }: IndexedNetwork,
  store: LineStore,
  excerpt?: { user?: string },
): PageModel {
  const isAskedFor = (name: string): boolean =>
    !name.includes('(') || (excerpt?.user !== undefined && usersOf(name).includes(excerpt.user));
  const holding = new Set(summary.holds?.flatMap((hold) => rowsHolding(hold, step.rows, usersOf)));
  const wantsRow = (row: InspectedRow): boolean =>
    (row.tight && row.sense !== '=') || (row.slack ?? 0) < 0 || holding.has(row) || isAskedFor(row.name);
  const wantsColumn = ({ name, value }: InspectedColumn): boolean =>
    (name.startsWith('x(') && value !== 1) || (isAskedFor(name) && !(name.startsWith('y(') && value === 0));
  const rows = excerpt ? step.rows.filter(wantsRow) : step.rows;
  const columns = excerpt ? step.columns.filter(wantsColumn) : step.columns;
  const optimum = step.objectiveValue === undefined ? '' : ` = ${figure(step.objectiveValue)}`;
  return {
    objective: `maximise ${step.maximises}${optimum}`,
    notes: [`Files: ${step.folder}.`, ...step.notes],
    tables: stepTables({ ...step, rows, columns }, Infinity).map(({ title, head, families }) => ({
      title,
      head,
      families: families.map(({ name, comment, lines }) => ({
        name,
        comment: store.text(comment),
        lines: lines.map((cells) => store.add(usersOf(cells[0]).map(userIndex), cells)),
      })),
    })),
  };
}

export function reasonsOf(
  { step, usersOf, summary }: Snapshot,
  { userIndex, sessionIndex }: IndexedNetwork,
  store: LineStore,
): PageReason[] | undefined {
  return summary.holds?.map((hold) => ({
    cause: hold.cause,
    sessions: hold.sessions.map(sessionIndex),
    rows: rowsHolding(hold, step.rows, usersOf)
      .map(withoutNoise)
      .map((row) => {
        const numbers = `slack ${figure(row.slack)}${row.dual === undefined ? '' : `, dual ${figure(row.dual)}`}`;
        return store.add(usersOf(row.name).map(userIndex), [row.name, rowText(row), numbers]);
      }),
  }));
}

function rowsHolding(hold: Hold, rows: InspectedRow[], usersOf: Snapshot['usersOf']): InspectedRow[] {
  if (hold.cause === 'floor') return rows.filter(({ name }) => name === 'total');
  const users = new Set(hold.uploaders ?? hold.sessions.map(({ user }) => user));
  return rows.filter(({ name }) => name.startsWith(`${hold.cause}(`) && users.has(usersOf(name)[0]));
}
