// Checks of what a user's code hands to an editor. A mistake must be an error, or one would time a model one did not write.
import { isFamilyName } from '../model/blocks.js';
import { quote, suggestion, unicodeEscape } from '../support/words.js';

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

/** Checks what all families' specs have in common, and returns the function that refuses this one. */
export function refuserOf(kind: string, spec: { name: string; each?: unknown }, keys: readonly string[]): Refuse {
  const refuse: Refuse = (cause) => {
    throw new Error(`${kind}${typeof spec?.name === 'string' ? ` ${spec.name}` : ''}: ${cause}`);
  };
  requireKeys(spec, keys, refuse);
  if (spec.each !== undefined && !isList(spec.each)) refuse('each must be a list');
  return refuse;
}

export function requireFamilyName(name: string, isTaken: (name: string) => boolean): void {
  if (typeof name !== 'string' || !isFamilyName(name))
    throw new Error(
      `${quote(String(name))} cannot name a row or column: use up to 32 letters, digits and _, and begin with a letter but not with e, inf or nan`,
    );
  if (isTaken(name)) throw new Error(`the name ${name} is already in use in this model`);
}

export function requireSense(sense: string, refuse: Refuse): void {
  if (!['<=', '>=', '='].includes(sense)) refuse('sense must be <=, >= or =');
}

/** As one line of ASCII, which no reader can take for more than a comment. */
export function commentOf({ comment }: { comment?: string }, otherwise: string): string {
  return String(comment ?? otherwise)
    .replace(/[^ -~]/g, unicodeEscape)
    .slice(0, 200);
}
