// The interface of a switch. Built-in ones and users' are written against the same one. All figures are in the models' unit.

/** One user leeching one torrent. */
export interface StepSession {
  readonly torrent: StepTorrent;
  readonly user: StepUser;
  /** Its fixed rate; undefined while it is free. */
  readonly rate?: number;
  /** The users who may upload to it. */
  uploaders(): StepUser[];
}

export interface StepUser {
  readonly id: string;
  /** μ and δ. */
  readonly upload: number;
  readonly download: number;
  /** The user's sessions, and those of them that are free. */
  readonly sessions: readonly StepSession[];
  readonly free: readonly StepSession[];
}

export interface StepTorrent {
  readonly id: string;
  /** Its seeders, then its leechers in the order of their sessions. */
  readonly members: readonly StepUser[];
  /** Whether explicit links say who may upload to whom. Otherwise every member may upload to every other. */
  readonly linked: boolean;
  readonly sessions: readonly StepSession[];
  readonly free: readonly StepSession[];
}

/** What stands in the brackets of a name. A session stands for its torrent and its user. */
export type Item = StepSession | StepUser | StepTorrent;

export interface Column {
  readonly family: string;
  readonly place: number;
}

/** Names a column as the model files do: `f(session)`, `y(uploader, session)`, `z()`. */
export type Family = (...items: Item[]) => Column;

export type Term = readonly [coefficient: number, column: Column];

/** A coefficient times the product of two columns. The switch must ask for `bilinear`. */
export type ProductTerm = readonly [coefficient: number, left: Column, right: Column];

/** One number for all items, or a function that gives each item's. */
export type PerItem<Each> = number | ((item: Each) => number);

/** The bounds, type and cost of columns. New columns are continuous, from 0 upwards, and cost nothing. */
export interface ColumnDomain<Each = Item> {
  /** -Infinity and Infinity mean no bound. */
  lower?: PerItem<Each>;
  upper?: PerItem<Each>;
  integer?: boolean;
  /** Integer from 0 to 1. False makes columns continuous, and keeps their bounds. */
  binary?: boolean;
  /** Added to the column's coefficient in the objective. Every step maximises, so a penalty is negative. */
  cost?: PerItem<Each>;
}

/** One column for each item of `each`, or a single column without it. Without `comment` the files name the switch. */
export interface ColumnSpec<Each = Item> extends ColumnDomain<Each> {
  name: string;
  comment?: string;
  each?: readonly Each[];
}

/** A change to the columns `name` of the items in `each`, or to the whole family. What it leaves out stays as it is. */
export interface ColumnChange<Each = Item> extends ColumnDomain<Each> {
  name: string;
  /** For a family such as `y`, each item is a list: `[uploader, session]`. */
  each?: readonly Each[];
}

/** One row for each item of `each`, or a single row without it. */
export interface RowSpec<Each> {
  name: string;
  comment?: string;
  each?: readonly Each[];
  terms: (item: Each) => readonly (Term | ProductTerm)[];
  sense: '<=' | '>=' | '=';
  rhs: PerItem<Each>;
  /** A row must hold only where its binary column has this value. The switch must ask for `indicator`. */
  indicator?: { column: (item: Each) => Column; value: 0 | 1 };
}

export type ParameterValue = number | boolean | string;
export type SwitchParameters = Readonly<Record<string, ParameterValue>>;

/** Where the loop stands. Its lists and their items are frozen. */
export interface StepView {
  /** The switch's own parameters, with the values that the variant gives them. */
  readonly parameters: SwitchParameters;
  readonly iteration: number;
  /** The flow model's name. */
  readonly flows: string;
  readonly users: readonly StepUser[];
  readonly torrents: readonly StepTorrent[];
  readonly free: readonly StepSession[];
  readonly fixed: readonly StepSession[];
  /** φ. Only for a switch that sets `usesMinRate`. */
  readonly minRate: number;
  /** φ_(k−1); undefined in the first iteration. */
  readonly lastLevel?: number;
  /** What the free sessions must carry together: (1 − ε)σ less the fixed rates, σ being 0 without a floor. */
  readonly floor: number;
  readonly tau: number;
}

/** The same, once step 4 is solved. */
export interface LevelledView extends StepView {
  /** φ_k. */
  readonly level: number;
}

/** A step's model while it is being written. */
export interface Editor {
  /** By name: the flow columns, the step's own, and those of earlier switches. */
  readonly columns: Readonly<Record<string, Family>>;
  addColumns<Each extends Item | void = void>(columns: ColumnSpec<Each>): Family;
  changeColumns<Each extends Item | readonly Item[] | void = void>(change: ColumnChange<Each>): void;
  addRows<Each extends Item | void = void>(rows: RowSpec<Each>): void;
  /** Takes out a family of the step's own rows. The flow rows and the fixed rates stay. */
  removeRows(name: string): void;
}

/** Step 6's start. A column that gets no value is left to the solver. */
export interface StartEditor {
  readonly columns: Readonly<Record<string, Family>>;
  /** Gives every flow column, `f` too, its value from step 4. */
  copyFlows(): void;
  /** The start's value so far. */
  get(column: Column): number;
  set(column: Column, value: number): void;
}

export type LevelStep = StepView & Editor;
export type SelectStep = LevelledView & Editor;
export type StartStep = LevelledView & StartEditor;

/** What a switch adds to a step in AMPL. */
export interface AmplForm {
  /** Statements for the .mod file. */
  mod: string;
  /** The values of the scalar parameters that they declare. */
  params?: Record<string, number>;
  /** Commands for the .run file, ahead of `solve`. */
  run?: string;
  /** The step's own rows that it takes out, and `objective` if it states its own. */
  replaces?: string[];
  /** In place of `binary` in the declaration of x, or of `>= 0` in that of z. */
  domains?: { x?: string; z?: string };
}

export interface Switch {
  /** As it stands in a variant's name: lower-case letters, digits and hyphens. */
  name: string;
  description: string;
  /** Its section in the paper. */
  paper?: string;
  /** Other switches, by name. Those that it needs act before it. */
  needs?: readonly string[];
  excludes?: readonly string[];
  /** With their defaults. A variant sets them as in `3+name:k=4`, to values of the same types. */
  parameters?: SwitchParameters;
  /**
   * What it needs of a solver. One that lacks `bilinear` or `indicator` is refused; without `start` or `basis` the
   * switch has no effect. With `basis`, each step 4 starts from the last one's basis.
   */
  asks?: readonly ('start' | 'basis' | 'bilinear' | 'indicator')[];
  /** It takes the paper's products out of step 6, so that the variant needs no bilinear solver. */
  linear?: boolean;
  /** Step 1 is solved for it, also where the objective has no need of it. */
  usesMinRate?: boolean;
  /** Edits step 4. */
  level?: (step: LevelStep) => void;
  /** Runs after step 4. If it returns sessions, they are fixed at the level and step 6 is skipped. */
  stuck?: (step: LevelledView) => readonly StepSession[];
  /** Edits step 6. */
  select?: (step: SelectStep) => void;
  /** Gives step 6 a start. */
  start?: (step: StartStep) => void;
  /** The same edits in AMPL. Without them, a step that the switch edits cannot be written in that format. */
  ampl?: {
    level?: (step: StepView) => AmplForm | undefined;
    select?: (step: LevelledView) => AmplForm | undefined;
  };
}
