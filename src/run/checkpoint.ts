// A method is a generator, whose state cannot be stored. So a checkpoint holds the solver's answers instead, and a resumed
// run starts from the top and takes its answers from there. That rebuilds all else: the rates, the basis, and whatever
// a user's code remembers. Each answer is used only for the very model that it was given for.
import { createHash, type Hash } from 'node:crypto';
import { cpus, totalmem } from 'node:os';
import { dense, sparse, type SparsePoint } from '../model/sparse-point.js';
import type { Block, Model } from '../model/types.js';
import type { Solution } from '../solvers/call.js';
import { cpuSeconds, discardCpuSince } from '../solvers/usage.js';
import { describeError, errorCode } from '../support/errors.js';
import { removeAll, writeText } from '../support/files.js';
import { memoize } from '../support/memo.js';
import { counted, lastLines } from '../support/words.js';
import { inCheckpoint, pack, type Reached, storedCallsIn, unpack } from './checkpoint-files.js';
import { describeMix } from './record.js';

/** One solver call, as it was measured. */
export interface Answer {
  solution: Solution;
  buildSeconds: number;
  /** It is the first call after the run was resumed. */
  resumed?: boolean;
}

/** What the parts of a run have in common, or add up to. */
export interface History {
  started: string;
  /** Each kind of machine that had a part. */
  hardware: string[];
  /** The most runs that a batch had going at once. */
  jobs: number;
  /** The loop's time in earlier parts, up to their last stored call. */
  earlierSeconds: number;
}

interface StoredCall extends Omit<Answer, 'solution'> {
  settings: string;
  model: string;
  solution: Omit<Solution, 'point' | 'duals'> & { point?: SparsePoint; duals?: SparsePoint };
  reached: Reached;
  history: History;
  cpuSeconds?: number;
}

export interface Checkpoint {
  /** The stored answer to the run's next call. Once there is none, there is none for any later call. */
  recall: (model: Model) => Answer | undefined;
  store: (model: Model, answer: Answer, reached: Omit<Reached, 'calls'>) => void;
  /** The number of answers that were recalled. */
  recalled: number;
  history: History;
}

interface CheckpointOptions {
  /** A hash of all that affects a call, apart from its model. */
  settings: string;
  jobs?: number;
  onWarning?: (message: string) => void;
}

/** What a scheduler, a user or the kernel ends a process with. */
export const OUTSIDE_SIGNAL = /SIG(TERM|KILL|INT|HUP)/;

export function openCheckpoint(folder: string, { settings, jobs = 1, onWarning }: CheckpointOptions): Checkpoint {
  const files = storedCallsIn(folder);
  const here = describeHardware();
  let mode: 'recalling' | 'storing' | 'closed' = 'recalling';
  let [written, hasWarned] = [0, false];
  const waiting: Uint8Array[] = [];

  function recall(model: Model): Answer | undefined {
    if (mode !== 'recalling') return undefined;
    if (written === files.length) return goOn();
    const file = inCheckpoint.call(folder, written);
    const stored = unpack<StoredCall>(file);
    if (!stored) return goOn(`${file} is damaged or missing`);
    if (stored.settings !== settings) return goOn(`${file} was made with other settings`);
    if (stored.model !== digestOf(model)) return goOn(`${file} answers another model than the run builds now`);
    const { solution, buildSeconds, resumed, history, reached } = stored;
    checkpoint.recalled = ++written;
    checkpoint.history = {
      started: history.started,
      hardware: [...new Set([...history.hardware, here])].sort(),
      jobs: Math.max(jobs, history.jobs),
      earlierSeconds: reached.seconds,
    };
    // This sets the process's count of CPU time to where the earlier part's stood.
    discardCpuSince(stored.cpuSeconds);
    const { point, duals } = solution;
    return {
      solution: { ...solution, point: point && dense(point), duals: duals && dense(duals) },
      buildSeconds,
      resumed,
    };
  }

  function goOn(fault?: string): undefined {
    mode = 'storing';
    files.slice(written).reverse().forEach(removeAll);
    const next = written > 0 ? `goes on after the ${counted(written, 'call')} before it` : 'starts anew';
    if (fault) onWarning?.(`The checkpoint ${fault}, and is not used. The run ${next}.`);
    const { hardware } = checkpoint.history;
    if (hardware.length > 1) onWarning?.(`The run goes on from ${folder}. ${describeMix(hardware)}`);
  }

  function store(model: Model, { solution, ...answer }: Answer, reached: Omit<Reached, 'calls'>): void {
    const { status, signal = '', point, duals, log } = solution;
    // Such a call says nothing of the solver, so a resumed run makes it again.
    if (status === 'error' && OUTSIDE_SIGNAL.test(signal)) mode = 'closed';
    if (mode !== 'storing') return;
    const stored: StoredCall = {
      ...answer,
      settings,
      model: digestOf(model),
      solution: { ...solution, point: point && sparse(point), duals: duals && sparse(duals), log: lastLines(log) },
      reached: { ...reached, calls: written + waiting.length + 1 },
      history: checkpoint.history,
      cpuSeconds: cpuSeconds(),
    };
    waiting.push(pack(stored));
    // A failure is stored only once the run has got past it, so that a run that it ended can try again.
    if (status !== 'optimal') return;
    try {
      for (; waiting.length > 0; waiting.shift(), written++) writeText(inCheckpoint.call(folder, written), waiting[0]);
    } catch (error) {
      if (!errorCode(error)) throw error;
      if (!hasWarned)
        onWarning?.(`The checkpoint lags behind its run until it can be written: ${describeError(error)}`);
      hasWarned = true;
    }
  }

  const history = { started: new Date().toISOString(), hardware: [here], jobs, earlierSeconds: 0 };
  const checkpoint: Checkpoint = { recall, store, recalled: 0, history };
  return checkpoint;
}

function describeHardware(): string {
  const cpu = cpus().at(0)?.model.trim() ?? 'unknown';
  return `${cpu} (${process.arch}, ${Math.round(totalmem() / 2 ** 30)} GiB)`;
}

function feed(hash: Hash, value: unknown): Hash {
  if (ArrayBuffer.isView(value)) return hash.update(value as Uint8Array);
  if (typeof value !== 'object' || value === null) return hash.update(`${String(value)},`);
  for (const [key, item] of Object.entries(value)) feed(hash.update(key), item);
  return hash;
}

/** Of plain data, with typed arrays. */
export const fingerprint = (value: unknown): string => feed(createHash('sha256'), value).digest('hex');

/** The large blocks are shared by all models, and so are hashed once. */
const digestOfBlock = memoize((block: Block) => fingerprint({ ...block, subscripts: undefined, comment: undefined }));

function digestOf({ objective, columns, rows }: Model): string {
  return fingerprint([objective, [...columns, ...rows].map((block) => digestOfBlock(block))]);
}
