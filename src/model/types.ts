/** A set of things that rows and columns are named after. */
export interface Axis {
  name: string;
  ids: readonly string[];
}

/** For each item of a block, its place on one axis. */
export interface Subscript {
  axis: Axis;
  at: Int32Array;
}

/** One number for the whole block, or one for each item. */
export type Numbers = number | Float64Array;

/**
 * A family of rows or columns, such as f(torrent,user). A block never changes, so models can share it and writers can
 * remember its text. Models that share a block of rows also share the columns that it refers to.
 */
export interface Block {
  name: string;
  comment: string;
  count: number;
  subscripts: Subscript[];
  /** It was read from a file, and keeps the spelling that it had there. */
  verbatim?: true;
}

/** A column must stand in some row, unless its block has a `cost`. */
export interface Columns extends Block {
  /** The model's number for the block's first column. */
  first: number;
  /** 0 if absent, and -Infinity for none. */
  lower?: Numbers;
  /** Infinity for none. */
  upper: Numbers;
  /** Integer, with the bounds 0 and 1. */
  binary: boolean;
  /** General integers: the whole block, or the columns marked with 1. */
  integer?: boolean | Uint8Array;
  /** The coefficient in the maximised objective. It is added to the 1 of a column that `Model.objective` lists. */
  cost?: Numbers;
}

export type Sense = '<=' | '>=' | '=';

/** Row r has the terms from `start[r]` up to, but without, `start[r + 1]`. No column stands twice in a row. */
export interface Rows extends Block {
  sense: Sense;
  rhs: Numbers;
  start: Int32Array;
  column: Int32Array;
  value: Float64Array;
  products?: Products;
  /** Row r must hold only where the binary `column[r]` has this value. Such rows have no products. */
  indicator?: { column: Int32Array; value: 0 | 1 };
}

/** Terms `value * left * right` that are added to the linear terms. No pair of columns stands twice in a row. */
export interface Products {
  left: Int32Array;
  right: Int32Array;
  value: Float64Array;
  /** Divides the products among the rows, as `Rows.start` does the terms. A block of one row needs none. */
  start?: Int32Array;
}

export type Note = [label: string, text: string];

export interface Model {
  name: string;
  /** What a reader of the file should know. */
  notes: Note[];
  /** The columns whose sum is maximised, in rising order. Columns with a `cost` add to it. */
  objective: Int32Array;
  columns: Columns[];
  rows: Rows[];
  /** A point to start from, with NaN where it gives no value. */
  start?: Float64Array;
}

export const AT_LOWER = 0;
export const BASIC = 1;
export const AT_UPPER = 2;

/** A simplex basis: AT_LOWER, BASIC or AT_UPPER for each column and row. */
export interface Basis {
  columns: Uint8Array;
  rows: Uint8Array;
}

/** A set of tuples or, with values, a parameter indexed by them. */
export interface Table {
  name: string;
  count: number;
  subscripts: Subscript[];
  values?: Numbers;
}

/** The data of a model that is written as algebra, and the choices that select its equations. */
export interface Algebra {
  notes: Note[];
  choices: Record<string, boolean>;
  tables: Table[];
  /** Further statements, each with the commands that go with it and the constraints that it replaces. */
  parts: {
    name: string;
    mod: string;
    run?: string;
    replaces?: string[];
    /** For variables of the step, by name: the bounds and type that replace those in their declaration. */
    domains?: Record<string, string>;
  }[];
}
