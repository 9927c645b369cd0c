/** `{ unit }`, or `{}` if there is none, so that a result has no key with an undefined value. */
export function unitKey({ unit }: { unit?: string }): { unit?: string } {
  return unit === undefined ? {} : { unit };
}

/** An amount in a sentence, as in `900 kbit/s`. */
export function withUnit(amount: string | number, unit?: string): string {
  return unit === undefined ? String(amount) : `${amount} ${unit}`;
}

/** A column's heading, as in `rate (kbit/s)`. */
export function unitHeading(heading: string, unit?: string): string {
  return unit === undefined ? heading : `${heading} (${unit})`;
}
