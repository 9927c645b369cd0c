// The interface of a flow model: the columns and rows that carry the sessions' rates. Built-in ones and users' are
// written against the same one.
import type { Column, Item, StepSession, StepTorrent, Term } from './switch.js';

export interface FlowColumns {
  name: string;
  comment?: string;
  /**
   * They count against a user's upload capacity. Each is named (uploader, session) if it goes to one session, and
   * (torrent, uploader) if it goes to the torrent's sessions together.
   */
  uploads?: boolean;
}

export interface FlowRows {
  name: string;
  comment?: string;
  sense: '<=' | '>=' | '=';
}

/** The rates f and the rows `upload` and `download` are given. A flow model adds what leads from uploads to rates. */
export interface FlowEditor {
  /** Those that have sessions. */
  readonly torrents: readonly StepTorrent[];
  readonly f: (session: StepSession) => Column;
  /** Begins a family of columns, each from 0 upwards. Each call of the result adds one, named after its items. */
  columns(family: FlowColumns): (...items: Item[]) => Column;
  /** Begins a family of rows, with 0 on the right. Each call of the result adds one, named after its item. */
  rows(family: FlowRows): (item: Item, terms: readonly Term[]) => void;
}

export interface FlowModel {
  kind: 'flows';
  /** As in `--flows name`. */
  name: string;
  description: string;
  /** For limits and forecasts: it has about a column for each of these. Default `edges`. */
  size?: 'edges' | 'members';
  /** Runs once; every model of the run shares what it adds. */
  build(flows: FlowEditor): void;
}

/** A flow model that templates/ampl/flows.hbs states too. `ampl` has each family of columns, its set and subscripts. */
export type AmplFlowModel = FlowModel & { ampl: readonly (readonly [name: string, set: string, at: string])[] };
