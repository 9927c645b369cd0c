// The parts that a run is made of: switches, methods and flow models, ours and a user's.
import type { FlowModel } from './flow-model.js';
import * as flowModels from './flow-models/index.js';
import type { Method } from './method.js';
import * as methods from './methods/index.js';
import {
  describeSwitch,
  type FlowModelInfo,
  flowModelInfo,
  HINTS,
  type MethodInfo,
  methodInfo,
  type PartInfo,
  type SwitchInfo,
} from './parts.js';
import type { Switch } from './switch.js';
import * as switches from './switches/index.js';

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

/** The paper's come first, in its order; then those that edit models; last those that give a solver a hint. */
function rankOf({ paper, asks, name }: SwitchInfo): string {
  return paper === undefined ? `${HINTS.some((hint) => asks.includes(hint)) ? 2 : 1} ${name}` : `0 ${paper}`;
}

export const BUILT_IN: LoadedCatalogue = {
  switches: Object.values<Switch & Pick<SwitchInfo, 'implies'>>(switches)
    .map((code) => ({ ...describeSwitch(code), implies: code.implies, code }))
    .sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1)),
  methods: Object.values(methods).map((code) => ({ ...methodInfo.parse(code), code })),
  flowModels: Object.values(flowModels).map((code) => ({ ...flowModelInfo.parse(code), code })),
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
