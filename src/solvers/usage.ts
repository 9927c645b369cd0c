import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { byteSize } from '../support/words.js';

const hasProc = process.platform === 'linux';

/** How the figures below are obtained. None needs privileges. */
export const USAGE_METHOD = hasProc
  ? 'CPU: getrusage, plus the children in /proc/self/stat. Memory: own peak, plus the highest VmHWM of a solver, sampled'
  : 'CPU: not measured. Memory: own peak, plus the highest resident size of a solver, sampled with ps';

/** Starting ps is too slow to do as often as reading a file. */
export const SAMPLE_MS = hasProc ? 20 : 500;

export interface ProcessState {
  /** The peak resident size; 0 once it has ended. */
  peakBytes: number;
  /** A signal such as SIGSTOP holds it. */
  stopped: boolean;
}

/** The state of a running process and its descendants together. */
export function stateOf(pid: number): ProcessState {
  try {
    if (!hasProc) {
      const [size, state] = execaSync('ps', ['-o', 'rss=,state=', '-p', String(pid)])
        .stdout.trim()
        .split(/ +/);
      return { peakBytes: 1024 * Number(size), stopped: state.startsWith('T') };
    }
    const status = readFileSync(`/proc/${pid}/status`, 'latin1');
    const children = childrenOf(pid).map(stateOf);
    const own = 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0);
    return {
      peakBytes: children.reduce((total, child) => total + child.peakBytes, own),
      stopped: /^State:\s*T/m.test(status) || children.some((child) => child.stopped),
    };
  } catch {
    return { peakBytes: 0, stopped: false };
  }
}

function childrenOf(pid: number): number[] {
  try {
    return readFileSync(`/proc/${pid}/task/${pid}/children`, 'latin1').split(' ').filter(Boolean).map(Number);
  } catch {
    return [];
  }
}

/** The fields of /proc/PID/stat from the third on, or none where they cannot be read. */
export function processStat(pid: number): string[] {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  } catch {
    return [];
  }
}

let discardedCpuSeconds = 0;

/** Takes what was used since `cpuSeconds` gave `mark` out of the count, for work that will be done again. */
export function discardCpuSince(mark = 0): void {
  discardedCpuSeconds += (cpuSeconds() ?? 0) - mark;
}

/** User and system time of this process and of the children that have ended. */
export function cpuSeconds(): number | undefined {
  const { user, system } = process.cpuUsage();
  return hasProc ? (user + system) / 1e6 + childTicks() / 100 - discardedCpuSeconds : undefined;
}

function childTicks(): number {
  const [user, system] = processStat(process.pid).slice(13, 15).map(Number);
  return user + system;
}

let [childrenStarted, childrenRunning] = [0, 0];

/**
 * Starts to measure the CPU time of one child, and returns what ends that. Linux gives only the sum over all children
 * that have ended, so a child that overlaps with another has no figure.
 */
export function measureChild(): () => number | undefined {
  const [before, number, alone] = [childTicks(), ++childrenStarted, childrenRunning++ === 0];
  return () => {
    childrenRunning--;
    return hasProc && alone && number === childrenStarted ? (childTicks() - before) / 100 : undefined;
  };
}

export function ownPeakMemory(): number {
  // On Linux, getrusage's peak starts from that of the process that started this one.
  const own = hasProc ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1] : undefined;
  return 1024 * Number(own ?? process.resourceUsage().maxRSS);
}

/** The limit that `ulimit -v` sets on this process and its children, in bytes. */
export function addressSpaceLimit(): number {
  const limits = hasProc ? readFileSync('/proc/self/limits', 'latin1') : '';
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

/** The end of a sentence about a lack of memory. */
export function addressSpaceNote(): string {
  const limit = addressSpaceLimit();
  return limit === Infinity ? '' : `, under a limit of ${byteSize(limit)} on its address space (ulimit -v)`;
}
