// Checks of what a switch hands to the editor. A mistake must be an error, or one would time a model one did not write.
import { quote, suggestion } from '../support/words.js';

export type Refuse = (cause: string) => never;

/** HiGHS refuses a larger coefficient, and every solver reads a larger bound or right-hand side as infinite. */
export const LARGEST = { coefficient: 1e15, bound: 1e20 };

export function requireKeys(spec: unknown, keys: readonly string[], refuse: Refuse): void {
  if (typeof spec !== 'object' || spec === null) refuse(`expected an object with the keys ${keys.join(', ')}`);
  for (const key of Object.keys(spec))
    if (!keys.includes(key))
      refuse(`unknown key ${quote(key)}${suggestion(key, keys) || `; the keys are ${keys.join(', ')}`}`);
}

/** `value`, if it is a number that solvers can take. */
export function requireNumber(what: string, value: unknown, largest: number, refuse: Refuse): number {
  if (typeof value === 'number' && Math.abs(value) < largest) return value;
  if (Number.isFinite(value))
    refuse(`${what} is ${String(value)}, and solvers take only less than ${largest.toExponential(0)}`);
  const hint = Number.isNaN(value) ? ' (minRate needs usesMinRate)' : '';
  return refuse(`${what} is ${typeof value === 'string' ? quote(value) : String(value)}, not a finite number${hint}`);
}

/** Unlike Array.isArray, this keeps the type of the items. */
export function isList(value: unknown): boolean {
  return Array.isArray(value);
}
