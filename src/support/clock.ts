// Elapsed time without pauses: Ctrl-Z, a stopped or frozen process, a machine's sleep.
import { readFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';

interface Elapsed {
  /** Without pauses. A pause may take up to a quarter of a second of waiting with it. */
  seconds: number;
  /** A pause fell into this time. */
  paused: boolean;
}

/** Gives the time since its start. It is asynchronous because a process learns of a pause only from its event loop. */
export type Stopwatch = () => Promise<Elapsed>;

/** The clocks at one moment, in milliseconds. */
interface Sample {
  monotonic: number;
  /** Since the machine's start. Unlike the calendar, it is never set forward or back. */
  uptime: number;
  /** The time that this thread has computed, and has waited for a core. */
  running: number;
  queued: number;
  /** The time that its event loop has waited for events. */
  idle: number;
}

const TICK_MS = 250;
/** Without a signal, only a gap of this length counts as a pause. */
const GAP_MS = 2000;
const STEP_MS = 500;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** All pauses before this sample are in the totals. */
let checkpoint: Sample | undefined;
const totals = { pauses: 0, pausedMs: 0 };

function threadTimes(): Pick<Sample, 'running' | 'queued'> {
  try {
    const [running, queued] = readFileSync('/proc/thread-self/schedstat', 'latin1').split(' ').map(Number);
    if (running > 0) return { running: running / 1e6, queued: queued / 1e6 };
  } catch {
    // Only Linux has this file.
  }
  const { user, system } = process.cpuUsage();
  return { running: (user + system) / 1000, queued: 0 };
}

function sample(): Sample {
  const { idle } = performance.eventLoopUtilization();
  return { monotonic: performance.now(), uptime: 1000 * uptime(), idle, ...threadTimes() };
}

/** Moves the checkpoint to `next`. Time spent computing or waiting for a core is never a pause. */
function advance(next: Sample, resumed: boolean): Sample {
  const last = checkpoint ?? next;
  if (next.monotonic < last.monotonic) return last;
  const since = (clock: keyof Sample): number => next[clock] - last[clock];
  // A frozen container or virtual machine gets no signal, but its event loop waits far past the next tick.
  const frozen = since('idle') - since('queued') > GAP_MS;
  // On Linux the monotonic clock stands still while the machine sleeps.
  const slept = Math.abs(since('uptime') - since('monotonic')) > GAP_MS;
  if (resumed || frozen) totals.pausedMs += Math.max(0, since('monotonic') - since('running') - since('queued'));
  if (resumed || frozen || slept) totals.pauses++;
  return (checkpoint = next);
}

async function read(): Promise<{ seconds: number; pauses: number }> {
  const now = sample();
  if (!checkpoint) {
    checkpoint = now;
    process.on('SIGCONT', () => advance(sample(), true));
    setInterval(() => void read(), TICK_MS).unref();
  }
  // Between two turns the event loop polls, and so delivers the SIGCONT of any pause before the sample.
  await nextTurn();
  await nextTurn();
  const { monotonic } = advance(now, false);
  return { seconds: (monotonic - totals.pausedMs) / 1000, pauses: totals.pauses };
}

export async function startStopwatch(): Promise<Stopwatch> {
  const start = await read();
  return async () => {
    const { seconds, pauses } = await read();
    return { seconds: seconds - start.seconds, paused: pauses > start.pauses };
  };
}

/** Returns the test of whether the calendar has been set forward or back since, as WSL does about every minute. */
export function watchCalendar(): () => boolean {
  const lead = (): number => Date.now() - performance.now();
  const before = lead();
  return () => Math.abs(lead() - before) > STEP_MS;
}

/** Calls `action` after `seconds` without pauses, which may be Infinity. Returns the function that cancels it. */
export function startTimer(seconds: number, action: () => void): () => void {
  let cancelled = false;
  let timeout: NodeJS.Timeout | undefined;
  const check = async (stopwatch: Stopwatch): Promise<void> => {
    const left = seconds - (await stopwatch()).seconds;
    if (cancelled) return;
    if (left <= 0) action();
    else timeout = setTimeout(() => void check(stopwatch), Math.min(1000 * left, LONGEST_TIMER_MS));
  };
  void startStopwatch().then(check);
  return () => {
    cancelled = true;
    clearTimeout(timeout);
  };
}
