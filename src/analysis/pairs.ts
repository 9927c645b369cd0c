import { groupBy } from '../support/arrays.js';
import type { Form, Trait } from './forms.js';

/** Two variants, of which the first has a switch and the second does not. */
export interface Pair {
  on: Form;
  off: Form;
}

/** Equal for two names of the same variant, such as 3 and 4+mccormick. */
export function signature({ dual, switches }: Pick<Form, 'dual' | 'switches'>): string {
  return JSON.stringify([dual, ...switches.map(({ name }) => name).sort()]);
}

/** The variants that differ in this switch alone, or that have it in place of one which it excludes. */
export function pairsOf({ name, excludes }: Trait, forms: readonly Form[]): Pair[] {
  const different = [...groupBy(forms, signature).values()].map(([form]) => form);
  const onlyIn = (form: Form, other: Form): string[] =>
    form.switches.map((each) => each.name).filter((own) => !other.switches.some((each) => each.name === own));
  return different.flatMap((on) =>
    different.flatMap((off) => {
      const [gained, lost] = [onlyIn(on, off), onlyIn(off, on)];
      const isPair = gained.length === 1 && gained[0] === name && lost.length <= 1;
      return isPair && on.dual === off.dual && lost.every((other) => excludes.includes(other)) ? [{ on, off }] : [];
    }),
  );
}

export function pairName({ on, off }: Pair): string {
  return `${on.name} : ${off.name}`;
}
