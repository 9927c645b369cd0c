import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, hostname, totalmem } from 'node:os';
import { bootId } from '../run/owner.js';
import { unlessFileError } from '../support/files.js';
import { digestOf } from '../support/hash.js';
import type { Result } from './types.js';

/** The cores that this process may really use: its affinity, and any quota of its container. */
export function availableCores(): number {
  const read = (file: string): string =>
    unlessFileError(() => readFileSync(`/sys/fs/cgroup/${file}`, 'latin1').trim()) ?? '';
  const [quota, period] = (read('cpu.max') || `${read('cpu/cpu.cfs_quota_us')} ${read('cpu/cpu.cfs_period_us')}`)
    .split(' ')
    .map(Number);
  return Math.max(1, Math.min(availableParallelism(), quota > 0 ? Math.floor(quota / period) : Infinity));
}

/** The memory of the Slurm job in which this process runs, if any. */
export function jobMebibytes(): number | undefined {
  const { SLURM_MEM_PER_NODE, SLURM_MEM_PER_CPU, SLURM_CPUS_ON_NODE = 1 } = process.env;
  return Number(SLURM_MEM_PER_NODE) || Number(SLURM_MEM_PER_CPU) * Number(SLURM_CPUS_ON_NODE) || undefined;
}

/** The memory that this process may really use: the machine's, within any limit of its container or job. */
export function availableBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, (jobMebibytes() ?? Infinity) * 2 ** 20);
}

export const hostId = (seed: string): string => `host-${digestOf(seed).slice(0, 8)}`;

let host: Result['host'] | undefined;

export function describeHost(): Result['host'] {
  return (host ??= {
    // The random part keeps a guess at the host's name from being tested against its id.
    id: hostId((bootId() || randomUUID()) + hostname()),
    cpu: cpus().at(0)?.model.trim() ?? 'unknown',
    cores: availableCores(),
    memoryBytes: totalmem(),
    system: `${process.platform} ${process.arch}`,
    node: process.versions.node,
  });
}

/** Equal for hosts whose times may be compared. Memory is rounded, since each kernel keeps a little of it. */
export function hardwareOf({ cpu, cores, memoryBytes, system }: Result['host']): string {
  return JSON.stringify([cpu, cores, Math.round(memoryBytes / 2 ** 30), system]);
}

/** Equal for results that were timed on the same hardware with the same number of jobs. */
export function conditionsOf({ host, jobs }: Result): string {
  return `${hardwareOf(host)} ${jobs}`;
}
