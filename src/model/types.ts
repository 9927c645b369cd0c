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
}

/** Columns are non-negative, and each appears in some row. */
export interface Columns extends Block {
  /** The model's number for the block's first column. */
  first: number;
  /** The same for the whole block. */
  upper: number;
  binary: boolean;
}

export type Sense = '<=' | '>=' | '=';

/** Row r has the terms from `start[r]` up to, but without, `start[r + 1]`. No column stands twice in a row. */
export interface Rows extends Block {
  sense: Sense;
  rhs: Numbers;
  start: Int32Array;
  column: Int32Array;
  value: Float64Array;
  /** For a block of one row: the products of two columns, with their coefficients, that are added to its terms. */
  products?: { left: Int32Array; right: Int32Array; value: Float64Array };
}

export type Note = [label: string, text: string];

export interface Model {
  name: string;
  /** What a reader of the file should know. */
  notes: Note[];
  /** The columns whose sum is maximised, in rising order. */
  objective: Int32Array;
  /** Binary columns come last. */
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
  parts: { name: string; mod: string; run?: string; replaces?: string[] }[];
}
