import { isInteger, numberAt, withDomain } from '../model/blocks.js';
import type { Columns, Numbers } from '../model/types.js';
import { LARGEST, type Refuse, requireNumber } from './spec-checks.js';
import type { ColumnDomain } from './switch.js';

export const DOMAIN_KEYS = ['lower', 'upper', 'integer', 'binary', 'cost'];

/** The items that a spec lists. `places` has their columns' places in the family, unless they are all of it, in order. */
interface Listed<Each> {
  items?: readonly Each[];
  places?: readonly number[];
}

/** The family with the bounds, type and cost that a switch gives to the listed columns. What it leaves out stays. */
export function withSpecifiedDomain<Each>(
  columns: Columns,
  spec: ColumnDomain<Each>,
  { items, places }: Listed<Each>,
  refuse: Refuse,
): Columns {
  const { count } = columns;
  for (const key of ['integer', 'binary'] as const)
    if (spec[key] !== undefined && typeof spec[key] !== 'boolean') refuse(`${key} must be true or false`);
  if (spec.binary && (spec.lower !== undefined || spec.upper !== undefined || spec.integer === false))
    refuse('a binary is an integer from 0 to 1, and takes no bounds; use integer for others');

  const numbers = (key: 'lower' | 'upper' | 'cost', before: Numbers): Numbers => {
    const given = spec.binary && key !== 'cost' ? Number(key === 'upper') : spec[key];
    if (given === undefined) return before;
    if (typeof given === 'function' && !items && count > 1) refuse(`${key} can be a function only with each`);
    const valueFor = (item?: Each): number => {
      const value = typeof given === 'function' ? given(item as Each) : given;
      if (key === 'cost') return requireNumber(key, value, LARGEST.coefficient, refuse);
      return value === Infinity || value === -Infinity ? value : requireNumber(key, value, LARGEST.bound, refuse);
    };
    if (!items || (!places && typeof given !== 'function')) return valueFor();
    const values = Float64Array.from({ length: count }, (_, i) => numberAt(before, i));
    items.forEach((item, i) => (values[places?.[i] ?? i] = valueFor(item)));
    return values;
  };
  const [lower, upper] = [numbers('lower', columns.lower ?? 0), numbers('upper', columns.upper)];
  const cost = spec.cost === undefined ? columns.cost : numbers('cost', columns.cost ?? 0);

  const wanted = spec.integer ?? spec.binary;
  let integer = wanted ?? (columns.binary || columns.integer) ?? false;
  if (wanted !== undefined && places) {
    const marks = Uint8Array.from({ length: count }, (_, i) => Number(isInteger(columns, i)));
    for (const place of places) marks[place] = Number(wanted);
    integer = marks;
  }
  const binary = integer === true && lower === 0 && upper === 1;
  const changed = withDomain(columns, { lower, upper, cost, binary, integer });
  // GLPK refuses such bounds, and other solvers round them.
  for (let i = 0; integer && !binary && i < count; i++)
    if (isInteger(changed, i) && (numberAt(lower, i) % 1 || numberAt(upper, i) % 1))
      refuse('the bounds of an integer column must be whole numbers');
  return changed;
}
