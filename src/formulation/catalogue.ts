// The parts that a run is made of: switches, methods and flow models, ours and a user's.
import type { FlowModel } from './flow-model.js';
import * as flowModels from './flow-models/index.js';
import type { Method } from './method.js';
import * as methods from './methods/index.js';
import type { Switch, SwitchParameters } from './switch.js';
import * as switches from './switches/index.js';

export const HOOKS = ['level', 'stuck', 'select', 'start'] as const;
/** What a method may take of a switch. */
export const TAKES = [...HOOKS, 'usesMinRate'] as const;

/** A solver that cannot read a hint still solves the model. One that cannot read a kind of row must be refused. */
export const HINTS = ['start', 'basis'] as const;
export const ROW_KINDS = ['bilinear', 'indicator'] as const;
export const ASKS = [...HINTS, ...ROW_KINDS] as const;

/** What can be known of a switch without its code. */
export interface SwitchInfo {
  kind?: undefined;
  name: string;
  description: string;
  paper?: string;
  needs: string[];
  excludes: string[];
  /** Built-in switches that a variant gets along with it. Only a built-in switch has any. */
  implies?: string[];
  /** The defaults; in a variant's `parts`, that variant's values. */
  parameters?: SwitchParameters;
  asks: (typeof ASKS)[number][];
  linear: boolean;
  usesMinRate: boolean;
  hooks: (typeof HOOKS)[number][];
  /** The steps whose time it affects. */
  steps: ('level' | 'select')[];
  /** The steps that it edits but cannot write in AMPL. */
  lacksAmpl: ('level' | 'select')[];
}

export type MethodInfo = Required<Omit<Method, 'run'>>;
export type FlowModelInfo = Required<Omit<FlowModel, 'build'>>;
export type PartInfo = SwitchInfo | MethodInfo | FlowModelInfo;

/** A user's part has the file that it came from. */
export interface Author {
  kind?: PartInfo['kind'];
  name: string;
  file?: string;
  /** Runs its code, so that it cannot disturb the process. */
  contain?: <Result>(work: () => Result) => Result;
}

export type LoadedSwitch = SwitchInfo & Author & { code: Switch };
export type LoadedMethod = MethodInfo & Author & { code: Method };
export type LoadedFlowModel = FlowModelInfo & Author & { code: FlowModel };
export type LoadedPart = LoadedSwitch | LoadedMethod | LoadedFlowModel;

export interface Catalogue {
  switches: readonly (SwitchInfo & Author)[];
  methods: readonly (MethodInfo & Author)[];
  flowModels: readonly (FlowModelInfo & Author)[];
}

export interface LoadedCatalogue extends Catalogue {
  switches: readonly LoadedSwitch[];
  methods: readonly LoadedMethod[];
  flowModels: readonly LoadedFlowModel[];
}

export function describeMethod(code: Method): MethodInfo {
  const { kind, name, description, takes = ['level'], flows = 'edges', replayable = false, calls = 'levels' } = code;
  return { kind, name, description, takes: [...takes], flows, replayable, calls };
}

export function describeFlowModel({ kind, name, description, size = 'edges' }: FlowModel): FlowModelInfo {
  return { kind, name, description, size };
}

export function describeSwitch(code: Switch): SwitchInfo {
  const { name, description, paper, needs = [], excludes = [], asks = [], linear = false, usesMinRate = false } = code;
  const edits = { level: code.level, select: code.select ?? code.start };
  const touches = { level: edits.level ?? asks.includes('basis'), select: edits.select ?? code.stuck };
  const steps = (['level', 'select'] as const).filter((step) => touches[step]);
  return {
    name,
    description,
    paper,
    needs: [...needs],
    excludes: [...excludes],
    parameters: code.parameters && { ...code.parameters },
    asks: [...asks],
    linear,
    usesMinRate,
    hooks: HOOKS.filter((hook) => code[hook]),
    steps,
    lacksAmpl: steps.filter((step) => edits[step] && !code.ampl?.[step]),
  };
}

/** The paper's come first, in its order; then those that edit models; last those that give a solver a hint. */
function rankOf({ paper, asks, name }: SwitchInfo): string {
  return paper === undefined ? `${HINTS.some((hint) => asks.includes(hint)) ? 2 : 1} ${name}` : `0 ${paper}`;
}

export const BUILT_IN: LoadedCatalogue = {
  switches: Object.values<Switch & Pick<SwitchInfo, 'implies'>>(switches)
    .map((code) => ({ ...describeSwitch(code), implies: code.implies, code }))
    .sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1)),
  methods: Object.values(methods).map((code) => ({ ...describeMethod(code), code })),
  flowModels: Object.values(flowModels).map((code) => ({ ...describeFlowModel(code), code })),
};

/** Our parts, then a user's. */
export function withOwn(own: readonly LoadedPart[]): LoadedCatalogue;
export function withOwn(own?: readonly PartInfo[]): Catalogue;
export function withOwn(own: readonly PartInfo[] = []): Catalogue {
  const ownSwitches = own.filter((part) => part.kind === undefined);
  // By name, so that a variant has one name however its files were listed, but after their needs.
  const [entered, ordered] = [new Set<SwitchInfo>(), new Set<SwitchInfo>()];
  const add = (one: SwitchInfo): void => {
    if (entered.has(one)) return;
    entered.add(one);
    ownSwitches.filter(({ name }) => one.needs.includes(name)).forEach(add);
    ordered.add(one);
  };
  ownSwitches.toSorted((a, b) => (a.name < b.name ? -1 : 1)).forEach(add);
  // Stored results may have a user's switch of a name that has since become ours.
  const ours = BUILT_IN.switches.filter(({ name }) => !ownSwitches.some((one) => one.name === name));
  return {
    switches: [...ours, ...ordered],
    methods: [...BUILT_IN.methods, ...own.filter((part) => part.kind === 'method')],
    flowModels: [...BUILT_IN.flowModels, ...own.filter((part) => part.kind === 'flows')],
  };
}

/** Either of two switches may be the one that names the other. */
export function exclude(a: SwitchInfo, b: SwitchInfo): boolean {
  return a.excludes.includes(b.name) || b.excludes.includes(a.name);
}
