import { InputError } from '../support/errors.js';
import { quote, suggestion } from '../support/words.js';
import { BUILT_IN, exclude, type LoadedSwitch, type SwitchInfo } from './catalogue.js';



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
  /** As in `8+mccormick`: the base, then the switches that it lacks, in a fixed order. */
  name: string;
  /** Finds the stuck sessions from duals, with no MIP. */
  dual: boolean;
  /** The switches' names and the switches themselves, in the order in which they act. */
  switches: readonly string[];
  parts: readonly Known[];
}

/** `known` is what `withOwn` returns; by default, our switches alone. */
export function parseVariant(text: string): Variant<LoadedSwitch>;
export function parseVariant<Known extends SwitchInfo>(text: string, known: readonly Known[]): Variant<Known>;
export function parseVariant(text: string, known: readonly SwitchInfo[] = BUILT_IN): Variant {
  const [base, ...added] = text
    .toLowerCase()
    .split('+')
    .map((part) => part.trim());
  const refuse = (cause: string): never => {
    throw new InputError(`variant ${quote(text)}: ${cause}`);
  };
  const dual = base === 'dual';
  const own = dual
    ? []
    : (PAPER_VARIANTS.get(base) ?? refuse(`expected ref, 1 to 11 or dual${suggestion(base, ['ref', 'dual'])}`));
  const names = known.map(({ name }) => name);
  for (const name of added.filter((each) => !names.includes(each)))
    refuse(`unknown switch ${quote(name)}${suggestion(name, names) || `; the switches are ${names.join(', ')}`}`);
  const parts = known.filter(({ name }) => own.includes(name) || added.includes(name));
  const switches = parts.map(({ name }) => name);
  for (const part of parts) {
    if (dual && !suitsDual(part))
      refuse(
        `dual takes no switch but ${known
          .filter(suitsDual)
          .map(({ name }) => name)
          .join(', ')}, as it has no steps 1, 5 and 6`,
      );
    if (!part.needs.every((name) => switches.includes(name))) refuse(`${part.name} needs ${part.needs.join(' and ')}`);
    for (const name of part.excludes.filter((each) => switches.includes(each))) refuse(`${part.name} excludes ${name}`);
  }
  return { name: [base, ...switches.filter((name) => !own.includes(name))].join('+'), dual, switches, parts };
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

export function needsBilinear({ dual, parts }: Variant): boolean {
  return !dual && !parts.some(({ linear }) => linear);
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
