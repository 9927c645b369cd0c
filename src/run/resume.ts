import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import { buildGraph } from '../community/graph.js';
import { InputError } from '../support/errors.js';
import { removeAll } from '../support/files.js';
import { checkOutputs } from '../support/outputs.js';
import { strict, validate } from '../support/schema.js';
import { CHECKPOINT_FOLDER, inCheckpoint, unpack } from './checkpoint-files.js';
import { RUN_FILES } from './own-files.js';
import { isRunning } from './owner.js';
import { changeOfSolver } from './pairing.js';
import { readRecord } from './read-record.js';
import { RECORD_FILE, type RunRecord } from './record.js';
import { settingKeys } from './settings.js';
import {
  type Hooks,
  type RunInputs,
  runInFolder,
  settingsHash,
  type SolveOptions,
  type StoredInputs,
} from './solve.js';

/** The limits change no model, and so may differ from those that the run had. The time counts from its first start. */
export type ResumeOptions = Hooks & Pick<SolveOptions, 'timeLimit' | 'memoryLimit'>;

const limitsSchema = strict({ timeLimit: settingKeys.timeLimit, memoryLimit: settingKeys.memoryLimit }).partial();

/** Goes on with the run in a folder, from its checkpoint. For a run that is complete, it returns the record. */
export async function resumeRun(given: string, options: ResumeOptions = {}): Promise<RunRecord> {
  const { signal, onProgress, onWarning, ...rest } = options;
  const limits = validate(limitsSchema, rest, 'options');
  const folder = resolve(validate(z.string().min(1), given, 'folder'));
  const [file, recordFile] = [inCheckpoint.inputs(join(folder, CHECKPOINT_FOLDER)), join(folder, RECORD_FILE)];
  if (!existsSync(file)) {
    const record = existsSync(recordFile) ? readRecord(recordFile) : undefined;
    if (!record?.complete) throw new InputError(`${given}: ${whyNone(folder)}`);
    onWarning?.('This run was complete already.');
    return record;
  }
  const stored = unpack<StoredInputs>(file);
  if (!stored) throw new InputError(`${file}: this checkpoint is damaged; start the run anew with --overwrite`);
  const { owner, settings, ...inputs } = stored;
  // A run writes its record however it ends, unless it is killed.
  if (!existsSync(recordFile) && isRunning(owner))
    throw new InputError(`${given}: this run is still going, as process ${owner.pid}`);
  const change = await changeOf(inputs, settings);
  if (change) throw new InputError(`${file}: this checkpoint ${change}; restore that, or start the run anew`);

  const outputs = Object.entries(RUN_FILES).map(([name, signature]) => [join(folder, name), signature] as const);
  checkOutputs([], { unnamed: outputs });
  for (const [output] of outputs) if (!output.endsWith('legend.csv')) removeAll(output);
  const { timeLimit = inputs.setup.timeLimit, memoryLimit = inputs.setup.memoryLimit } = limits;
  const setup = { ...inputs.setup, timeLimit, memoryLimit };
  return runInFolder(folder, buildGraph(inputs.community), { ...inputs, setup }, { signal, onProgress, onWarning });
}

function whyNone(folder: string): string {
  if (!existsSync(folder)) return 'no such folder';
  const ofBatch = [folder, join(folder, '..', '..')].some((place) => existsSync(join(place, 'batch.json')));
  return ofBatch ? 'a batch and its runs go on when you repeat its command' : 'this folder has no checkpoint';
}

async function changeOf({ setup }: RunInputs, settings: string): Promise<string | undefined> {
  const change = await changeOfSolver(setup.solver);
  if (change) return `was made with ${change}`;
  return settingsHash(setup) === settings ? undefined : `was made with other templates in ${setup.templates}`;
}
