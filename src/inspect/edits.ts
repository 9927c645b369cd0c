// A solution explains only the model that was solved, so a kept model must be checked for edits.
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { checksumFile, matchesChecksum } from '../formats/checksum.js';
import { nameOf } from '../formats/names.js';
import { numberAt, withOffsets } from '../model/blocks.js';
import { findViolation } from '../model/point.js';
import type { Model, Rows } from '../model/types.js';
import { shellWord } from '../support/words.js';
import type { InspectedCall, KeptRun } from './types.js';

/** Copying a folder gives its files about the same time, in any order. */
const COPY_MS = 2000;
/** A row with a larger dual is tight, also in the answer of an interior point method. */
const CLEAR_DUAL = 1e-3;

export function modelFileOf({ folder, record }: KeptRun, call: InspectedCall): string {
  return join(folder, call.folder, `model.${record.format}`);
}

export function solveModelHint(file: string): string {
  return `\`fairswarm solve-model ${shellWord(file)}\` solves the file as it is now`;
}

export function editedMessage(file: string, evidence = 'it was changed after the run'): string {
  return `${file}: this is not the model that was solved: ${evidence}. ${solveModelHint(file)}.`;
}

/** A line for each of these calls whose model was edited. Only a file that is newer than its checksum is read. */
export function editNotes(run: KeptRun, calls: readonly InspectedCall[]): string[] {
  return calls.flatMap((call) => {
    if (!call.kept) return [];
    const file = modelFileOf(run, call);
    if (existsSync(checksumFile(file)))
      return isNewer(file, checksumFile(file), 0) && !matchesChecksum(file) ? editedMessage(file) : [];
    if (!isNewer(file, join(dirname(file), 'solver.log'), COPY_MS)) return [];
    return `${file} is newer than its solution. If it was edited, that solution is not its own; ${solveModelHint(file)}.`;
  });
}

function isNewer(file: string, other: string, marginMs: number): boolean {
  return statSync(file).mtimeMs > (statSync(other, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) + marginMs;
}

/** For a model without a checksum: what shows that this optimum belongs to another model. */
export function misfitOf(model: Model, point: Float64Array, duals?: Float64Array): string | undefined {
  const broken = findViolation(model, point);
  if (broken) return `the solution breaks ${nameOf(broken.block, broken.index)}`;
  if (!duals) return undefined;
  const rows = withOffsets(model.rows).map(([block, first]) =>
    reversed(block, (row) => Math.abs(duals[first + row]) > CLEAR_DUAL),
  );
  const slack = findViolation({ ...model, rows }, point);
  return slack && `${nameOf(slack.block, slack.index)} has a dual, but is not tight`;
}

/** The chosen rows with the opposite sense. The others always hold. */
function reversed(rows: Rows, chosen: (row: number) => boolean): Rows {
  if (rows.sense === '=') return rows;
  const never = rows.sense === '<=' ? -Infinity : Infinity;
  const rhs = Float64Array.from({ length: rows.count }, (_, row) => (chosen(row) ? numberAt(rows.rhs, row) : never));
  return { ...rows, sense: rows.sense === '<=' ? '>=' : '<=', rhs };
}
