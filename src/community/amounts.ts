import { InputError, throwProblems } from '../support/errors.js';
import type { UnitOptions } from '../support/input.js';
import { DECIMAL, hexNumber, UNLIMITED } from '../support/numbers.js';
import { parseUnit, sameUnit, splitUnit, type Unit, unknownUnit } from '../support/units.js';
import { quote, rounded } from '../support/words.js';

/** A capacity or a rate as a file gives it. */
export interface Amount {
  value: number;
  unit?: Unit;
}

/** The unit chosen for a file, and the conversion of its amounts to that unit. */
export interface UnitConversion {
  unit?: string;
  convert: (amount: Amount) => number;
}

/** An amount, and its place in the file for a message. */
export type PlacedAmount = Amount & { place: () => string };

/** Returns a number, or the reason why the text has none. */
export type NumberReader = (typed: string) => number | string;

/** A number with or without its unit, as in `750 kbps`, or the reason why the text has none. */
export function parseAmount(typed: string, readNumber: NumberReader): Amount | string {
  const { number, unit } = splitUnit(typed.trim());
  const value = readNumber(number);
  return typeof value === 'string' ? value : { value, unit };
}

/** Reads the words for an unlimited capacity, and leaves all other text to `readNumber`. */
export function capacityReader(readNumber: NumberReader): NumberReader {
  return (typed) => {
    const value = UNLIMITED.test(typed) ? Infinity : readNumber(typed);
    return typeof value === 'string' ? value.replace('a finite number', 'a finite number or "unlimited"') : value;
  };
}

/** A capacity as programs write it in JSON and GraphML, where the decimal mark is always a point. */
export const plainCapacity = capacityReader((typed) => {
  const value = DECIMAL.test(typed) ? Number(typed) : (hexNumber(typed) ?? NaN);
  return Number.isFinite(value) ? value : `expected a finite number, found ${quote(typed)}`;
});

/** A plain zero and a plain "unlimited" are the same in every unit. */
export function dependsOnUnit({ value, unit }: Amount): boolean {
  return unit !== undefined || (value !== 0 && value !== Infinity);
}

/**
 * Chooses the unit that was asked for, or else the smallest that the amounts name, in which whole numbers stay whole.
 * Throws where a conversion would be a guess.
 */
export function commonUnit(amounts: Iterable<PlacedAmount>, source: string, options: UnitOptions): UnitConversion {
  const named = new Map<string, { unit: Unit; place: string }>();
  let bare: PlacedAmount | undefined;
  for (const amount of amounts) {
    const { unit } = amount;
    if (unit && !named.has(unit.name)) named.set(unit.name, { unit, place: amount.place() });
    if (!unit && dependsOnUnit(amount)) bare ??= amount;
  }
  const units = [...named.values()].map(({ unit }) => unit);
  const asked = parseUnit(options.unit ?? '');
  if (options.unit !== undefined && !asked) throw new InputError(`unit: ${unknownUnit(options.unit)}`);
  const target = asked ?? units.toSorted((a, b) => (a.size ?? Number.MAX_VALUE) - (b.size ?? Number.MAX_VALUE)).at(0);
  if (!target) return { convert: ({ value }) => value };

  const others = units.filter((unit) => !sameUnit(unit, target));
  const problems: string[] = [];
  for (const { unit, place } of named.values()) {
    if (!unit.ambiguity || others.length === 0) continue;
    const other = unit.name === target.name ? others[0] : target;
    problems.push(`${place}: ${describeAmbiguity(unit)}, and cannot be mixed with ${quote(other.name)}; ${SPELL_OUT}`);
  }
  if (problems.length === 0 && target.ambiguity && others.length > 0)
    problems.push(`${describeAmbiguity(target)}, so ${quote(others[0].name)} cannot be converted to it; ${SPELL_OUT}`);
  if (bare && !asked) {
    const [{ unit, place }] = named.values();
    problems.push(
      `${bare.place()}: ${bare.value} has no unit, but there is ${quote(unit.name)} at ${place}; ` +
        'write its unit, or name that of all plain numbers with --unit',
    );
  }
  throwProblems(source, problems);

  const factorOf = ({ size }: Unit): number => (size && target.size ? size / target.size : 1);
  if (others.length > 0) {
    const factors = others.map((unit) => `1 ${unit.name} = ${rounded(factorOf(unit), 10)} ${target.name}`);
    options.onWarning?.(`${source}: converted to ${target.name}, with ${factors.join(' and ')}`);
  }
  if (!target.perTime)
    options.onWarning?.(`${source}: the unit ${quote(target.name)} names no time, and is taken for a rate`);
  return {
    unit: target.name,
    convert({ value, unit }) {
      const factor = unit ? factorOf(unit) : 1;
      const product = value * factor;
      if (factor === 1 || !Number.isFinite(value) || (Number.isInteger(product) && product < 1e15)) return product;
      // Rounding, which is slow, takes off the binary noise of 1.1 × 1000. An overflow must not pass for "unlimited".
      return Math.min(Number(product.toPrecision(15)), Number.MAX_VALUE);
    },
  };
}

const SPELL_OUT = 'spell it out, as in Mbit/s or MB/s';

function describeAmbiguity({ name, ambiguity }: Unit): string {
  return `the unit ${quote(name)} ${ambiguity}`;
}
