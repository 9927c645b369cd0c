import { join } from 'node:path';
import { listFolder, readIfPresent } from '../support/files.js';
import { checkOutputs, isOurs, type Outputs } from '../support/outputs.js';
import { ARCHIVE_FILE } from './archive.js';
import type { Planned } from './plan.js';
import { places, PLAN_FILE } from './store.js';

const PLAN = /^\{"version":\d+,"name":.*"cases":\[/;

/** Loose, since archives get merged and edited. Their reader refuses a line that is no result. */
export function archiveOutput(folder: string): NonNullable<Outputs['unnamed']>[number] {
  return [join(folder, ARCHIVE_FILE), /"version":\s*\d+,\s*"name":|"key":\s*"[\w-]{20}/];
}

/** All that a batch writes has a hash or the time for its name, except its plan and its archive. */
export function checkBatchOutputs(
  { inputs, communities }: Planned,
  { out, archive }: { out?: string; archive?: string },
): void {
  if (out === undefined) return;
  // A damaged plan is known by the communities beside it.
  const isPlan = (file: string): boolean =>
    isOurs(file, PLAN) || listFolder(join(out, 'communities')).some((name) => /^[\da-f]{20}\.json$/.test(name));
  const copies = [...communities].map(([hash, text]) => [places.community(out, hash), text]);
  checkOutputs(inputs, {
    named: [out, archive],
    unnamed: [[join(out, PLAN_FILE), isPlan], ...(archive === undefined ? [] : [archiveOutput(archive)])],
    deleted: copies.flatMap(([file, text]) => ((readIfPresent(file) ?? text) === text ? [] : file)),
  });
}
