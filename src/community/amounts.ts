import { InputError, throwProblems } from '../support/errors.js';
import type { UnitOptions } from '../support/input.js';
import { parseUnit, sameUnit, type Unit, unknownUnit } from '../support/units.js';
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
  const asked = askedUnit(options);
  const target = asked ?? units.toSorted((a, b) => (a.size ?? Number.MAX_VALUE) - (b.size ?? Number.MAX_VALUE)).at(0);
  if (!target) return { convert: ({ value }) => value };

  const others = units.filter((unit) => !sameUnit(unit, target));
  const problems = [...named.values()].flatMap(({ unit, place }) =>
    unit.ambiguity && others.length > 0
      ? [
          `${place}: ${describeAmbiguity(unit)}, and cannot be mixed with ${quote((unit.name === target.name ? others[0] : target).name)}; ${SPELL_OUT}`,
        ]
      : [],
  );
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
      // Rounding takes off the binary noise of 1.1 × 1000. An overflow must not pass for "unlimited".
      if (factor === 1 || !Number.isFinite(value)) return value;
      return Math.min(Number((value * factor).toPrecision(15)), Number.MAX_VALUE);
    },
  };
}

const SPELL_OUT = 'spell it out, as in Mbit/s or MB/s';

function describeAmbiguity({ name, ambiguity }: Unit): string {
  return `the unit ${quote(name)} ${ambiguity}`;
}

function askedUnit({ unit }: UnitOptions): Unit | undefined {
  const asked = unit === undefined ? undefined : parseUnit(unit);
  if (unit !== undefined && !asked) throw new InputError(`unit: ${unknownUnit(unit)}`);
  return asked;
}
