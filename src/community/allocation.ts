import * as z from 'zod';
import { parseTable } from '../support/csv-read.js';
import { throwProblems } from '../support/errors.js';
import { type Input, readInput, type UnitOptions } from '../support/input.js';
import { parseJson } from '../support/json.js';
import { numeric, text, validate } from '../support/schema.js';
import { parseUnit } from '../support/units.js';
import { commonUnit } from './amounts.js';
import { amountReader } from './csv/amounts.js';
import { looksLikeJson } from './files.js';
import { settleIds } from './ids.js';
import { unitSchema } from './json/amounts.js';
import { namingOtherFormats } from './other-formats.js';
import type { Allocation, Community } from './types.js';

export interface AllocationOptions extends UnitOptions {
  /** The community that the rates are for. It gives the unit, and the spelling of the ids. */
  community?: Community;
}

/** Reads the JSON that `solve` and `exact` print, its bare list, or a table with the columns torrent, user and rate. */
export async function readAllocation(file: string, given: AllocationOptions = {}): Promise<Allocation> {
  const { community } = given;
  const options = { ...given, unit: given.unit ?? community?.unit };
  const input = await readInput(file, options);
  const isJson = looksLikeJson(input);
  const allocation = await namingOtherFormats([input], () =>
    isJson ? parseAllocation(parseJson(input), input.source, options) : parseRateTable(input, options),
  );
  // Only the community can tell whether 7 and 007 are two users, as they may be in a table that a run wrote.
  const ids = options.ids ?? (isJson || !community ? 'exact' : undefined);
  for (const kind of ['user', 'torrent'] as const) {
    const certain = community?.[`${kind}s`].map(({ id }) => id);
    const own = allocation.map((session) => session[kind]);
    const { merged, refused } = settleIds(kind, own, { ids }, { certain });
    throwProblems(input.source, [...refused.values()]);
    for (const session of allocation) session[kind] = merged.get(session[kind]) ?? session[kind];
  }
  return allocation;
}

function parseRateTable(input: Input, options: UnitOptions): Allocation {
  const table = parseTable(
    input,
    {
      torrent: { aliases: ['torrentid'] },
      user: { aliases: ['userid', 'peer'] },
      rate: { amounts: [] },
      unit: { optional: true },
    },
    options,
  );
  const { read } = amountReader(table, { rate: ['unit'] }, options);
  const allocation = table.rows.map((row) => {
    const rate = read(row, 'rate');
    if (typeof rate === 'string') table.problems.push(`line ${row.line}: rate: ${rate}`);
    return { torrent: row.cells.torrent, user: row.cells.user, rate: Number(rate) };
  });
  throwProblems(input.source, table.problems);
  return allocation;
}

export function parseAllocation(data: unknown, source = 'allocation', options: UnitOptions = {}): Allocation {
  const rates = z.array(z.object({ torrent: text, user: text, rate: numeric(z.number()) }));
  if (Array.isArray(data)) return validate(rates, data, source);
  // Without a unit to convert to, the file's own does not matter, whatever it is.
  const named = options.unit === undefined ? z.unknown().transform(() => undefined) : unitSchema;
  const read = validate(z.object({ allocation: rates, unit: named.nullish() }), data, source);
  const unit = parseUnit(read.unit ?? '');
  const { convert } = commonUnit([{ value: 0, unit, place: () => 'unit' }], source, options);
  return read.allocation.map((session) => ({ ...session, rate: convert({ value: session.rate, unit }) }));
}
