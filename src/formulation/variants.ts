import { InputError } from '../support/errors.js';
import { quote, suggestion } from '../support/words.js';

export const PAPER_SWITCHES = ['bound', 'mccormick', 'start', 'product-start', 'presolve'] as const;
export const SWITCHES = [...PAPER_SWITCHES, 'basis'] as const;
export type Switch = (typeof SWITCHES)[number];

export { type Objective, OBJECTIVES } from '../community/objective.js';

export const FLOWS = ['edges', 'swarms'] as const;
export type Flows = (typeof FLOWS)[number];

export const STEPS = ['min-rate', 'throughput', 'level', 'select', 'confirm'] as const;
export type Step = (typeof STEPS)[number];

/** The paper's twelve variants, in its order. */
export const PAPER_VARIANTS: ReadonlyMap<string, readonly Switch[]> = new Map<string, Switch[]>([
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

export interface Variant {
  /** As in `8+mccormick`: the base, then the switches that it lacks, in a fixed order. */
  name: string;
  /** Finds the stuck sessions from duals, with no MIP. */
  dual: boolean;
  switches: readonly Switch[];
}

export function parseVariant(text: string): Variant {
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
  for (const name of added) {
    if (!SWITCHES.includes(name as Switch)) {
      refuse(
        `unknown switch ${quote(name)}${suggestion(name, SWITCHES) || `; the switches are ${SWITCHES.join(', ')}`}`,
      );
    }
    if (dual && name !== 'basis') refuse('dual takes no switch but basis');
  }
  const switches = SWITCHES.filter((name) => own.includes(name) || added.includes(name));
  if (switches.includes('product-start') && !(switches.includes('mccormick') && switches.includes('start'))) {
    refuse('product-start needs mccormick and start');
  }
  return { name: [base, ...switches.filter((name) => !own.includes(name))].join('+'), dual, switches };
}

export function uses(variant: Variant, name: Switch): boolean {
  return variant.switches.includes(name);
}

export function needsBilinear(variant: Variant): boolean {
  return !variant.dual && !uses(variant, 'mccormick');
}

export function defaultFlows(variant: Variant): Flows {
  return variant.dual ? 'swarms' : 'edges';
}
