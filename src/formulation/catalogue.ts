import type { Switch, SwitchParameters } from './switch.js';
import * as builtIn from './switches/index.js';

export const HOOKS = ['level', 'stuck', 'select', 'start'] as const;

/** A solver that cannot read a hint still solves the model. One that cannot read a kind of row must be refused. */
export const HINTS = ['start', 'basis'] as const;
export const ROW_KINDS = ['bilinear', 'indicator'] as const;
export const ASKS = [...HINTS, ...ROW_KINDS] as const;

/** What can be known of a switch without its code. */
export interface SwitchInfo {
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

/** A switch with its code. A user's has the file that it came from. */
export interface LoadedSwitch extends SwitchInfo {
  code: Switch;
  file?: string;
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

export const BUILT_IN: readonly LoadedSwitch[] = Object.values<Switch & Pick<SwitchInfo, 'implies'>>(builtIn)
  .map((code) => ({ ...describeSwitch(code), implies: code.implies, code }))
  .sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1));

export const BUILT_IN_INFO: readonly SwitchInfo[] = BUILT_IN;

/** The built-in switches, then a user's: by name, so that a variant has one name however its files were listed, but after their needs. */
export function withOwn<Own extends SwitchInfo>(own: readonly Own[] = []): (LoadedSwitch | Own)[] {
  const ordered = new Set<Own>();
  const entered = new Set<Own>();
  const add = (one: Own): void => {
    if (entered.has(one)) return;
    entered.add(one);
    own.filter(({ name }) => one.needs.includes(name)).forEach(add);
    ordered.add(one);
  };
  own.toSorted((a, b) => (a.name < b.name ? -1 : 1)).forEach(add);
  return [...BUILT_IN.filter(({ name }) => !own.some((one) => one.name === name)), ...ordered];
}

/** Either of two switches may be the one that names the other. */
export function exclude(a: SwitchInfo, b: SwitchInfo): boolean {
  return a.excludes.includes(b.name) || b.excludes.includes(a.name);
}
