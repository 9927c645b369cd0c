import type { Objective } from '../community/objective.js';
import { InputError } from '../support/errors.js';
import { quote, suggestion } from '../support/words.js';
import { BUILT_IN, type Catalogue, exclude, type LoadedCatalogue, type LoadedSwitch } from './catalogue.js';
import { type MethodInfo, ROW_KINDS, type SwitchInfo } from './parts.js';
import { dual } from './methods/dual.js';
import { paper } from './methods/paper.js';
import { parameterSuffix, setParameters } from './parameters.js';

export { type Objective, OBJECTIVES } from '../community/objective.js';

/** `paper` is step 6 as the authors ran it; `tight` adds tighter MIP tolerances, scaling and easing. */
export const NUMERICS = ['tight', 'paper'] as const;
export type Numerics = (typeof NUMERICS)[number];

/** `probe` is a model of a method's own. */
export const STEPS = ['min-rate', 'throughput', 'level', 'select', 'confirm', 'probe'] as const;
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

export interface Variant<Known extends Catalogue = Catalogue> {
  /** As in `8+mccormick+mine:k=4`: the base, then the added switches in a fixed order, with any changed parameters. */
  name: string;
  method: Known['methods'][number];
  /** The switches' names, in the order in which they act. */
  switches: readonly string[];
  /** The switches themselves. Their `parameters` hold the values that this variant gives them. */
  parts: readonly Known['switches'][number][];
}

/** `known` is what `withOwn` returns; by default, our parts alone. */
export function parseVariant(text: string): Variant<LoadedCatalogue>;
export function parseVariant<Known extends Catalogue>(text: string, known: Known): Variant<Known>;
export function parseVariant(text: string, { switches: known, methods }: Catalogue = BUILT_IN): Variant {
  const refuse = (cause: string): never => {
    throw new InputError(`variant ${quote(text)}: ${cause}`);
  };
  const [first, ...added] = text.split(SEPARATOR).map((part) => {
    const [name, ...assignments] = part.split(':').map((piece) => piece.trim());
    return { name: name.toLowerCase(), assignments };
  });
  const base = first.name;
  const inBase = PAPER_VARIANTS.get(base) ?? [];
  const others = methods.map(({ name }) => name).filter((name) => name !== paper.name);
  const method =
    methods.find(({ name }) =>
      PAPER_VARIANTS.has(base) ? name === paper.name : others.includes(base) && name === base,
    ) ?? refuse(`expected ref, 1 to 11, ${others.join(' or ')}${suggestion(base, ['ref', ...others])}`);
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
  const conflict = conflictAmong(parts, method, known);
  if (conflict) refuse(conflict);
  return { name, method, switches: parts.map((part) => part.name), parts };
}

/** A plus sign, unless it belongs to a parameter's number, as in `k=1e+3`. */
const SEPARATOR = /(?<!=\s*(?:[-+]?[\d.]+e)?)\+|\+(?!\d)/i;

function conflictAmong(
  parts: readonly SwitchInfo[],
  method: MethodInfo,
  known: readonly SwitchInfo[],
): string | undefined {
  const has = (name: string): boolean => parts.some((part) => part.name === name);
  if (!parts.every((part) => suits(method, part))) {
    const suitable = known.filter((part) => suits(method, part)).map(({ name }) => name);
    return `${method.name} takes no switch${suitable.length > 0 ? ` but ${suitable.join(', ')}` : ''}`;
  }
  // From the last, so that a switch is named before one that it implies.
  for (const { name, needs, excludes } of parts.toReversed()) {
    if (!needs.every(has)) return `${name} needs ${needs.join(' and ')}`;
    if (excludes.some(has)) return `${name} excludes ${excludes.find(has)}`;
  }
  return undefined;
}

function suits({ takes }: MethodInfo, { hooks, usesMinRate }: SwitchInfo): boolean {
  return hooks.every((hook) => takes.includes(hook)) && (!usesMinRate || takes.includes('usesMinRate'));
}

export function flowModelOf<Known extends Catalogue>(name: string, known: Known): Known['flowModels'][number] {
  const names = known.flowModels.map((each) => each.name);
  if (names.includes(name)) return known.flowModels[names.indexOf(name)];
  const hint = suggestion(name, names) || `; there are ${names.join(' and ')}, and --switches loads others`;
  throw new InputError(`unknown flow model ${quote(name)}${hint}`);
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

/** By a variant's name, as results store it. Of our methods only `dual` reads duals; any of a user's may. */
export function mayReadDuals(name: string): boolean {
  const [base] = name.split('+');
  return base === dual.name || !(PAPER_VARIANTS.has(base) || BUILT_IN.methods.some((method) => method.name === base));
}

/** The sets of tuned options that a variant's calls can get. Retuning the others leaves its runs as they are. */
export function tunedFor<Options>(name: string, sets?: Record<string, Options>): Record<string, Options> | undefined {
  return sets && Object.fromEntries(Object.entries(sets).filter(([kind]) => kind !== 'dual' || mayReadDuals(name)));
}

/** Those of steps 1 and 2 that come before a run's first iteration. */
export function openingSteps({ parts }: Variant, objective: Objective): ('min-rate' | 'throughput')[] {
  if (objective === 'paper') return ['min-rate', 'throughput'];
  return parts.some(({ usesMinRate }) => usesMinRate) ? ['min-rate'] : [];
}

/** Whether step 6 keeps the paper's products, or a switch adds its own. */
export function needsBilinear(variant: Variant): boolean {
  return (
    asksFor(variant, 'bilinear') ||
    (variant.method.takes.includes('select') && !variant.parts.some(({ linear }) => linear))
  );
}

/** The built-in switches that would make a variant linear for every solver. */
export function linearisationsOf(variant: Variant): LoadedSwitch[] {
  if (ROW_KINDS.some((kind) => asksFor(variant, kind))) return [];
  return additionsTo(variant).filter(({ linear, asks }) => linear && asks.length === 0);
}

/** Those of our switches that a variant lacks and could take. */
export function additionsTo(variant: Variant): LoadedSwitch[] {
  return BUILT_IN.switches.filter(
    (one) =>
      !variant.switches.includes(one.name) &&
      suits(variant.method, one) &&
      one.needs.every((name) => variant.switches.includes(name)) &&
      !variant.parts.some((part) => exclude(part, one)),
  );
}
