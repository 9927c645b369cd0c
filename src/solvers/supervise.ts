import { startStopwatch } from '../support/clock.js';
import { SAMPLE_MS, stateOf } from './usage.js';

export interface Limits {
  /** Pauses do not count. */
  killAfterSeconds?: number;
  memoryBytes?: number;
  /** The limits are checked this often. */
  sampleMs?: number;
  /** Kill it when a pause has ended, because its time is then of no use. */
  killAfterPause?: boolean;
  signal?: AbortSignal;
}

export interface Supervised {
  /** Without pauses. */
  seconds: number;
  peakBytes: number;
  /** The limit at which it was killed. */
  killedFor?: 'time' | 'memory';
  /** This process, the supervised one or a descendant of it was paused meanwhile. */
  paused?: true;
}

export interface Supervisor {
  /** From now on, the process group that `pid` leads is killed at a limit or when the signal aborts. */
  watch: (pid: number) => void;
  /** Ends the supervision, and leaves the group as it is. */
  finish: () => Promise<Supervised>;
}

export function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // Nothing of the group is left.
  }
}

/** Starts the clock for one piece of work in another process group. */
export async function startSupervisor(limits: Limits): Promise<Supervisor> {
  const { killAfterSeconds = Infinity, memoryBytes = Infinity, sampleMs = 0, killAfterPause, signal } = limits;
  const stopwatch = await startStopwatch();
  const result: Supervised = { seconds: 0, peakBytes: 0 };
  let group: number | undefined;
  let sampler: NodeJS.Timeout | undefined;
  let stoppedSeconds = 0;
  const kill = (): void => void (group && killGroup(group));

  async function update(stopped: boolean): Promise<void> {
    const { seconds, paused } = await stopwatch();
    if (stopped) stoppedSeconds = seconds - result.seconds;
    else result.seconds = seconds - stoppedSeconds;
    if (paused || stopped) result.paused = true;
  }

  async function check(pid: number): Promise<void> {
    const { peakBytes, stopped } = stateOf(pid);
    result.peakBytes = Math.max(result.peakBytes, peakBytes);
    await update(stopped);
    if (!group) return;
    if (result.peakBytes > memoryBytes) result.killedFor ??= 'memory';
    if (result.seconds > killAfterSeconds) result.killedFor ??= 'time';
    if (result.killedFor || (killAfterPause && result.paused && !stopped)) kill();
  }

  return {
    watch(pid) {
      group = pid;
      sampler = setInterval(() => void check(pid), Math.max(SAMPLE_MS, sampleMs));
      if (signal?.aborted) kill();
      signal?.addEventListener('abort', kill);
    },
    async finish() {
      group = undefined;
      clearInterval(sampler);
      signal?.removeEventListener('abort', kill);
      await update(false);
      return result;
    },
  };
}
