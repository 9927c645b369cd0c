import { DECIMAL } from '../../support/numbers.js';
import { unitInHeading } from '../../support/units.js';
import { type JsonObject, isObject } from './extras.js';

/** Moves units from keys such as `upload_kbps` or `upload_unit`, as in a table saved as JSON, to the values. */
export function withUnitsInValues(data: unknown): unknown {
  if (!isObject(data) || !Array.isArray(data.users)) return data;
  const users = data.users.map((user: unknown) =>
    isObject(user) ? withUnitInValue(withUnitInValue(user, 'upload'), 'download') : user,
  );
  return { ...data, users };
}

function withUnitInValue(user: JsonObject, side: string): JsonObject {
  const keys = Object.keys(user).filter((key) => key !== side && key.toLowerCase().startsWith(side));
  const unitOf = (key: string): unknown => {
    const rest = key.slice(side.length);
    if (user[side] === undefined) return unitInHeading(rest)?.name;
    return /^[ _.-]?units?$/i.test(rest) ? user[key] : undefined;
  };
  const found = keys.filter((key) => typeof unitOf(key) === 'string');
  if (found.length !== 1) return user;
  const { [found[0]]: own, ...rest } = user;
  const value = user[side] === undefined ? own : user[side];
  const isPlain = (typeof value === 'number' || typeof value === 'string') && DECIMAL.test(String(value).trim());
  return { ...rest, [side]: isPlain ? `${value} ${String(unitOf(found[0]))}` : value };
}
