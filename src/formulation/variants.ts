import { InputError } from '../support/errors.js';
import { quote, suggestion } from '../support/words.js';
import { BUILT_IN, exclude, type LoadedSwitch, ROW_KINDS, type SwitchInfo } from './catalogue.js';
import { parameterSuffix, setParameters } from './parameters.js';

export { type Objective, OBJECTIVES } from '../community/objective.js';

/** `paper` is step 6 as the authors ran it; `tight` adds tighter MIP tolerances, scaling and easing. */
export const NUMERICS = ['tight', 'paper'] as const;
export type Numerics = (typeof NUMERICS)[number];

export const FLOWS = ['edges', 'swarms'] as const;
export type Flows = (typeof FLOWS)[number];

export const STEPS = ['min-rate', 'throughput', 'level', 'select', 'confirm'] as const;
export type Step = (typeof STEPS)[number];

/** The paper's twelve variants, in its order. */
export const PAPER_VARIANTS: ReadonlyMap<string, readonly string[]> = new Map<string, string[]>([
  ['ref', ['bound', 'mccormick', 'start', 'product-start', 'presolve']],
  ['1', ['bound', 'mccormick', 'start', 'product-start']],
  ['2', ['bound', 'mccormick', 'start']],
  ['3', ['bound', 'mccormick']],
  ['4', ['bound']],
  ['5', []],
  ['6', ['start']],
  ['7', ['bound', 'start']],
  ['8', ['bound', 'start', 'presolve']],
  ['9', ['start', 'presolve']],
  ['10', ['bound', 'presolve']],
  ['11', ['presolve']],
]);

export interface Variant<Known extends SwitchInfo = SwitchInfo> {
  /** As in `8+mccormick+mine:k=4`: the base, then the added switches in a fixed order, with any changed parameters. */
  name: string;
  /** Finds the stuck sessions from duals, with no MIP. */
  dual: boolean;
  /** The switches' names, in the order in which they act. */
  switches: readonly string[];
  /** The switches themselves. Their `parameters` hold the values that this variant gives them. */
  parts: readonly Known[];
}

/** `known` is what `withOwn` returns; by default, our switches alone. */
export function parseVariant(text: string): Variant<LoadedSwitch>;
export function parseVariant<Known extends SwitchInfo>(text: string, known: readonly Known[]): Variant<Known>;
export function parseVariant(text: string, known: readonly SwitchInfo[] = BUILT_IN): Variant {
  const refuse = (cause: string): never => {
    throw new InputError(`variant ${quote(text)}: ${cause}`);
  };
  const [first, ...added] = text.split(SEPARATOR).map((part) => {
    const [name, ...assignments] = part.split(':').map((piece) => piece.trim());
    return { name: name.toLowerCase(), assignments };
  });
  const base = first.name;
  const dual = base === 'dual';
  const inBase = dual
    ? []
    : (PAPER_VARIANTS.get(base) ?? refuse(`expected ref, 1 to 11 or dual${suggestion(base, ['ref', 'dual'])}`));
  if (first.assignments.length > 0) refuse(`a parameter follows its switch, as in ${base}+name:k=4`);
  const names = known.map(({ name }) => name);
  for (const { name } of added.filter((each) => !names.includes(each.name)))
    refuse(`unknown switch ${quote(name)}${suggestion(name, names) || `; the switches are ${names.join(', ')}`}`);

  const named = added.map(({ name }) => name);
  const implied = known.flatMap(({ name, implies = [] }) => (named.includes(name) ? implies : []));
  let name = base;
  const parts = known
    .filter((part) => [...inBase, ...named, ...implied].includes(part.name))
    .map((part) => {
      const assignments = added.flatMap((each) => (each.name === part.name ? each.assignments : []));
      const parameters = setParameters(part.parameters ?? {}, assignments, (cause) => refuse(`${part.name}: ${cause}`));
      if (named.includes(part.name) && !inBase.includes(part.name))
        name += `+${part.name}${parameterSuffix(parameters, part.parameters)}`;
      return part.parameters ? { ...part, parameters } : part;
    });
  const conflict = conflictAmong(parts, dual, known);
  if (conflict) refuse(conflict);
  return { name, dual, switches: parts.map((part) => part.name), parts };
}

/** A plus sign, unless it belongs to a parameter's number, as in `k=1e+3`. */
const SEPARATOR = /(?<!=\s*(?:[-+]?[\d.]+e)?)\+|\+(?!\d)/i;

function conflictAmong(parts: readonly SwitchInfo[], dual: boolean, known: readonly SwitchInfo[]): string | undefined {
  const has = (name: string): boolean => parts.some((part) => part.name === name);
  if (dual && !parts.every(suitsDual)) {
    const suitable = known.filter(suitsDual).map(({ name }) => name);
    return `dual takes no switch but ${suitable.join(', ')}, as it has no steps 1, 5 and 6`;
  }
  // From the last, so that a switch is named before one that it implies.
  for (const { name, needs, excludes } of parts.toReversed()) {
    if (!needs.every(has)) return `${name} needs ${needs.join(' and ')}`;
    if (excludes.some(has)) return `${name} excludes ${excludes.find(has)}`;
  }
  return undefined;
}

function suitsDual({ steps, usesMinRate }: SwitchInfo): boolean {
  return !usesMinRate && !steps.includes('select');
}

export function uses(variant: Variant, name: string): boolean {
  return variant.switches.includes(name);
}

export function hasHook({ parts }: Variant, hook: SwitchInfo['hooks'][number]): boolean {
  return parts.some(({ hooks }) => hooks.includes(hook));
}

export function asksFor({ parts }: Variant, capability: SwitchInfo['asks'][number]): boolean {
  return parts.some(({ asks }) => asks.includes(capability));
}

export function needsMinRate({ parts }: Variant): boolean {
  return parts.some(({ usesMinRate }) => usesMinRate);
}

/** Whether step 6 keeps the paper's products, or a switch adds its own. */
export function needsBilinear(variant: Variant): boolean {
  return asksFor(variant, 'bilinear') || (!variant.dual && !variant.parts.some(({ linear }) => linear));
}

/** The built-in switches that would make a variant linear for every solver. */
export function linearisationsOf(variant: Variant): LoadedSwitch[] {
  if (ROW_KINDS.some((kind) => asksFor(variant, kind))) return [];
  return additionsTo(variant).filter(({ linear, asks }) => linear && asks.length === 0);
}

/** Those of our switches that a variant lacks and could take. */
export function additionsTo(variant: Variant): LoadedSwitch[] {
  return BUILT_IN.filter(
    (one) =>
      !variant.switches.includes(one.name) &&
      (!variant.dual || suitsDual(one)) &&
      one.needs.every((name) => variant.switches.includes(name)) &&
      !variant.parts.some((part) => exclude(part, one)),
  );
}

export function defaultFlows(variant: Variant): Flows {
  return variant.dual ? 'swarms' : 'edges';
}
