import * as z from 'zod';
import { parseTable } from '../support/csv-read.js';
import { throwProblems } from '../support/errors.js';
import { readInput, type UnitOptions } from '../support/input.js';
import { parseJson } from '../support/json.js';
import { numberReader } from '../support/numbers.js';
import { numeric, text, validate } from '../support/schema.js';
import { looksLikeJson } from './files.js';
import type { Allocation } from './types.js';

/** Reads the JSON that `solve` and `exact` print, its bare list, or a table with the columns torrent, user and rate. */
export async function readAllocation(file: string, options: UnitOptions = {}): Promise<Allocation> {
  const input = await readInput(file, options);
  if (looksLikeJson(file, input.text)) return parseAllocation(parseJson(input), input.source);
  const { rows, delimiter, problems } = parseTable(input, {
    torrent: ['torrentid'],
    user: ['userid', 'peer'],
    rate: [],
  });
  const readNumber = numberReader(
    rows.map(({ cells }) => cells.rate.trim()),
    delimiter,
    options.decimal,
  );
  const allocation = rows.map(({ line, cells: { torrent, user, rate: typed } }) => {
    const rate = readNumber(typed.trim());
    if (typeof rate === 'string') problems.push(`line ${line}: rate: ${rate}`);
    return { torrent, user, rate: Number(rate) };
  });
  throwProblems(input.source, problems);
  return allocation;
}

export function parseAllocation(data: unknown, source = 'allocation'): Allocation {
  const rates = z.array(z.object({ torrent: text, user: text, rate: numeric(z.number()) }));
  return Array.isArray(data)
    ? validate(rates, data, source)
    : validate(z.object({ allocation: rates }), data, source).allocation;
}
