import { distinct } from '../support/arrays.js';
import type { ReadOptions } from '../support/input.js';
import { listed, quote } from '../support/words.js';
import { normalForms, roundedIds } from './id-spellings.js';

export type IdKind = 'user' | 'torrent';

export interface SettledIds {
  /** The spelling that replaces an id. */
  merged: Map<string, string>;
  /** The ids that are refused, each with the cause. */
  refused: Map<string, string>;
}

const AS_TYPED = 'give --ids exact to take it as typed';

/**
 * Settles what ids that look alike, rounded or missing mean, as each of these can split a swarm or join two.
 * `certain` ids are beyond doubt, and the others take their spelling.
 */
export function settleIds(
  kind: IdKind,
  given: Iterable<string>,
  { ids: mode }: ReadOptions,
  { certain = [], isMissing }: { certain?: readonly string[]; isMissing?: (id: string) => boolean } = {},
): SettledIds {
  const settled: SettledIds = { merged: new Map(), refused: new Map() };
  if (mode === 'exact') return settled;
  const known = new Set(certain);
  const ids = [...new Set(given)].filter((id) => id !== '' && !known.has(id));
  for (const [id, others] of lookalikes(ids, certain)) {
    // An accent may be one character or two, and is the same text either way.
    if (others.length === 1 && (mode === 'merge' || id.normalize() === others[0].normalize()))
      settled.merged.set(id, others[0]);
    else {
      const advice =
        others.length === 1
          ? 'give --ids merge to join them, or --ids exact to keep them apart'
          : `${quote(id)} could be any of the others, so respell it, or ${AS_TYPED}`;
      settled.refused.set(id, `the ${kind}s ${listed([...others, id])} look alike; ${advice}`);
    }
  }
  for (const { id, original } of roundedIds([...certain, ...ids])) {
    if (known.has(id)) continue;
    const from = original === undefined ? '' : ` from ${quote(original)}`;
    settled.refused.set(
      id,
      `the ${kind} ${quote(id)} looks rounded${from}, so different ${kind}s may have become one, or one two; ` +
        `export the ids again as text, or ${AS_TYPED}`,
    );
  }
  for (const id of isMissing ? ids.filter(isMissing) : [])
    settled.refused.set(id, `the ${kind} ${quote(id)} may stand for a missing value; fill it in, or ${AS_TYPED}`);
  return settled;
}

/** For each id that looks like earlier or certain ones, those. */
export function lookalikes(ids: readonly string[], certain: readonly string[] = []): Map<string, string[]> {
  const owners = new Map<string, string[]>();
  const own = (id: string, forms: string[]): void =>
    forms.forEach((form) => owners.set(form, [...(owners.get(form) ?? []), id]));
  for (const id of certain) own(id, normalForms(id));
  const found = new Map<string, string[]>();
  // An id with two readings, such as 1,000, comes last, or it would join 1 with 1000.
  const read = ids.map((id) => ({ id, forms: normalForms(id) })).sort((a, b) => a.forms.length - b.forms.length);
  for (const { id, forms } of read) {
    if (forms.some((form) => owners.has(form)))
      found.set(id, distinct(forms.flatMap((form) => owners.get(form) ?? [])));
    else own(id, forms);
  }
  return found;
}
