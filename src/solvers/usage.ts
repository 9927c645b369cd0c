import { readFileSync } from 'node:fs';
import { execaSync } from 'execa';

const hasProc = process.platform === 'linux';

/** How the figures below are obtained. None needs privileges. */
export const USAGE_METHOD = hasProc
  ? 'CPU: getrusage, plus the children in /proc/self/stat. Memory: own peak, plus the highest VmHWM of a solver, sampled'
  : 'CPU: not measured. Memory: own peak, plus the highest resident size of a solver, sampled with ps';

/** Starting ps is too dear to do as often as reading a file. */
export const SAMPLE_MS = hasProc ? 20 : 500;

/** The peak resident size of a running process and its descendants, in bytes; 0 once it has ended. */
export function peakMemoryOf(pid: number): number {
  try {
    if (!hasProc) return 1024 * Number(execaSync('ps', ['-o', 'rss=', '-p', String(pid)]).stdout);
    const own = 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1] ?? 0);
    return childrenOf(pid).reduce((total, child) => total + peakMemoryOf(child), own);
  } catch {
    return 0;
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

/** User and system time of this process and of the children that have ended. */
export function cpuSeconds(): number | undefined {
  if (!hasProc) return undefined;
  const { user, system } = process.cpuUsage();
  const [childUser, childSystem] = processStat(process.pid).slice(13, 15).map(Number);
  return (user + system) / 1e6 + (childUser + childSystem) / 100;
}

export function ownPeakMemory(): number {
  // On Linux, getrusage's peak starts from that of the process that started this one.
  const own = hasProc ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1] : undefined;
  return 1024 * Number(own ?? process.resourceUsage().maxRSS);
}
