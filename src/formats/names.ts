import { withOffsets } from '../model/blocks.js';
import type { Axis, Block, Model } from '../model/types.js';
import { groupBy, range } from '../support/arrays.js';
import { csvText } from '../support/csv-write.js';
import { memoize } from '../support/memo.js';

/** Texts end to end: text i runs from `start[i]` up to `start[i + 1]`. Millions of strings would not fit in memory. */
export interface Texts {
  bytes: Buffer;
  start: Int32Array;
}

/** Three labels and a block's name stay under CBC's limit of 100 characters. */
const PLAIN = /^\w{1,28}$/;

export function familyOf(name: string): string {
  const open = name.indexOf('(');
  return open < 0 ? name : name.slice(0, open);
}

/** How the blocks begin in which a reader numbers the names that fit no family. Their ids are those names. */
export const UNFITTING = { columns: '_c', rows: '_r' };

/** An axis of a model that was read from a file, which has its labels already. */
export interface LabelledAxis extends Axis {
  labels?: string[];
}

/**
 * What each id is called in a model file. An id that some reader would refuse is respelt, and its position is added
 * after a point. Plain ids have no point, so labels never collide.
 */
export const labelsOf = memoize(
  (axis: LabelledAxis): string[] =>
    axis.labels ??
    axis.ids.map((id, i) => {
      if (PLAIN.test(id)) return id;
      const spelt = id.normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W+/g, '_');
      return `${spelt.slice(0, 19)}.${i + 1}`;
    }),
);

const labelBytes = memoize((axis: Axis): Texts => {
  const labels = labelsOf(axis);
  const start = new Int32Array(labels.length + 1);
  labels.forEach((label, i) => (start[i + 1] = start[i] + label.length));
  return { bytes: Buffer.from(labels.join(''), 'latin1'), start };
});

const [OPEN, COMMA, CLOSE] = Buffer.from('(,)');

/** The names of the steps' own single rows and columns, and others that are too short for a keyword. */
const BARE = /^([a-z]\d*|total|redundant|rising)$/;

/**
 * The names of a block's items, such as `f(film,ann)`. No keyword of any format has brackets, so a single item gets
 * them too, as in `cut()`, unless its name is known to be safe.
 */
export const namesOf = memoize(({ name: family, count, subscripts, verbatim }: Block): Texts => {
  const name = subscripts.length > 0 || verbatim || BARE.test(family) ? family : `${family}()`;
  const parts = subscripts.map(({ axis, at }) => ({ at, ...labelBytes(axis) }));
  const start = new Int32Array(count + 1);
  const frame = name.length + (parts.length > 0 ? parts.length + 1 : 0);
  for (let i = 0; i < count; i++) {
    let length = frame;
    for (const part of parts) length += part.start[part.at[i] + 1] - part.start[part.at[i]];
    start[i + 1] = start[i] + length;
  }
  const bytes = Buffer.allocUnsafe(start[count]);
  for (let i = 0, end = 0; i < count; i++) {
    for (let k = 0; k < name.length; k++) bytes[end++] = name.charCodeAt(k);
    for (let p = 0; p < parts.length; p++) {
      const { at, start: from, bytes: labels } = parts[p];
      bytes[end++] = p === 0 ? OPEN : COMMA;
      for (let k = from[at[i]], last = from[at[i] + 1]; k < last; k++) bytes[end++] = labels[k];
    }
    if (parts.length > 0) bytes[end++] = CLOSE;
  }
  return { bytes, start };
});

export function nameOf(block: Block, index: number): string {
  const { bytes, start } = namesOf(block);
  return bytes.toString('latin1', start[index], start[index + 1]);
}

/** The name that an item had in the file that it was read from. */
export function originalNameOf(block: Block, index: number): string {
  return block.name.startsWith('_') ? block.subscripts[0].axis.ids[index] : nameOf(block, index);
}

/** A block whose items are called `name(1)`, `name(2)` and so on. */
export function numberedBlock(name: string, ids: string[]): Block {
  const axis: LabelledAxis = { name: 'name', ids, labels: ids.map((_, i) => String(i + 1)) };
  return { name, comment: '', count: ids.length, subscripts: [{ axis, at: range(ids.length) }] };
}

/**
 * The same model with none of its author's text, so that no solver can read a name or a comment as syntax. Rows and
 * columns keep their order, so a solution fits both models.
 */
export function anonymous(model: Model): Model {
  const renamed = <Kind extends Block>(blocks: Kind[], letter: string): Kind[] =>
    blocks.map((block, b) => {
      const ids = Array.from({ length: block.count }, (_, i) => originalNameOf(block, i));
      return { ...block, ...numberedBlock(`${letter}${b + 1}`, ids), comment: 'numbered' };
    });
  return { ...model, name: 'model', notes: [], columns: renamed(model.columns, 'c'), rows: renamed(model.rows, 'r') };
}

/** A message about an `anonymous` model, with the author's names. */
export function withOriginalNames(message: string, { columns, rows }: Model): string {
  return message.replace(/\b([cr])(\d+)\((\d+)\)/g, (name, letter: string, b: string, i: string) => {
    const block: Block | undefined = (letter === 'c' ? columns : rows).at(Number(b) - 1);
    return block?.subscripts[0].axis.ids.at(Number(i) - 1) ?? name;
  });
}

/** Calls `use` with the block and the place in it of an item that is given by the model's number for it. */
export function locator<Kind extends Block, Result>(
  blocks: readonly Kind[],
  use: (names: Texts, index: number, block: Kind) => Result,
): (item: number) => Result {
  const firsts = withOffsets(blocks).map(([, first]) => first);
  const names: (Texts | undefined)[] = [];
  return (item) => {
    let b = 0;
    while (b + 1 < firsts.length && item >= firsts[b + 1]) b++;
    return use((names[b] ??= namesOf(blocks[b])), item - firsts[b], blocks[b]);
  };
}

/** From the model's number for a row or column to its name. */
export function namer(blocks: readonly Block[], name = nameOf): (item: number) => string {
  return locator(blocks, (_, index, block) => name(block, index));
}

const indexOf = memoize(
  (block: Block) => new Map(Array.from({ length: block.count }, (_, i) => [nameOf(block, i), i])),
);

/** From a name to the model's number for that row or column. */
export function finder(blocks: readonly Block[]): (name: string) => number | undefined {
  // A file's family of rows has a block for each sense.
  const families = groupBy(withOffsets(blocks), ([block]) => block.name);
  return (name) => {
    for (const [block, first] of families.get(familyOf(name)) ?? []) {
      const index = indexOf(block).get(name);
      if (index !== undefined) return first + index;
    }
    return undefined;
  };
}

/** The table that leads from the labels in a model file back to the ids. */
export function legendCsv(axes: readonly Axis[]): string {
  const rows = axes.flatMap((axis) => labelsOf(axis).map((label, i) => [axis.name, label, axis.ids[i]]));
  return csvText([['kind', 'label', 'id'], ...rows]);
}
