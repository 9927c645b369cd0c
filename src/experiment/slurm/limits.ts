import { largest } from '../../support/arrays.js';
import { onCluster, slurm } from './client.js';
import { minutesOf, valueOf } from './directives.js';

/** What a cluster lets one submission have. */
export interface Limits {
  arrayTasks: number;
  /** How many more tasks its queue takes. */
  room: number;
  /** The most for one task. */
  minutes: number;
  mebibytes: number;
}

/** For a script that is written away from any cluster. */
export const USUAL_LIMITS: Limits = { arrayTasks: 1001, room: Infinity, minutes: Infinity, mebibytes: Infinity };

/** A full table of jobs would shut out every other user. */
const SHARE_OF_QUEUE = 0.9;

/** The limits where jobs with these flags go. Those of an account or a QOS show only when sbatch refuses. */
export async function readLimits(flags: readonly string[]): Promise<Limits> {
  const { SBATCH_CLUSTERS, SLURM_CLUSTERS, SBATCH_PARTITION } = process.env;
  const [cluster] = (valueOf(flags, 'clusters', 'M') ?? SBATCH_CLUSTERS ?? SLURM_CLUSTERS ?? '').split(',');
  const there = onCluster(cluster === 'all' ? undefined : cluster);
  const config = await slurm('scontrol', [...there, 'show', 'config']);
  const [partitions, nodes, jobs] = await Promise.all([
    slurm('scontrol', [...there, '--all', '--oneliner', 'show', 'partition']),
    slurm('sinfo', [...there, '--all', '--noheader', '--exact', '--format=%R %m']),
    // Each task counts, and so does a finished one until Slurm forgets it.
    slurm('squeue', [...there, '--all', '--noheader', '--array', '--states=all', '--format=%F']),
  ]);
  const named = (valueOf(flags, 'partition', 'p') ?? SBATCH_PARTITION)?.split(',');
  const nameOf = (line: string): string => /^PartitionName=(\S+)/.exec(line)?.[1] ?? '';
  const chosen = partitions
    .split('\n')
    .filter((line) => (named ? named.includes(nameOf(line)) : line.includes(' Default=YES')));
  const memoryOf = (line: string): number => {
    const sizes = [...nodes.matchAll(/^(\S+) (\d+)/gm)].filter(([, name]) => name === nameOf(line));
    const most = largest(
      sizes.map(([, , size]) => Number(size)),
      Infinity,
    );
    return Math.min(most, numberIn(line, 'MaxMemPerNode'), numberIn(config, 'MaxMemPerNode'));
  };
  // The controller keeps one place of its table free.
  const places = Math.min(numberIn(config, 'MaxJobCount') - 1, SHARE_OF_QUEUE * numberIn(config, 'MaxJobCount'));
  return {
    arrayTasks: Math.min(numberIn(config, 'MaxArraySize'), numberIn(config, 'max_array_tasks')),
    room: Math.max(0, Math.floor(places) - (jobs.match(/^\d+$/gm)?.length ?? 0)),
    minutes: largest(
      chosen.map((line) => minutesOf(/ MaxTime=(\S+)/.exec(line)?.[1] ?? '')),
      Infinity,
    ),
    mebibytes: largest(chosen.map(memoryOf), Infinity),
  };
}

function numberIn(text: string, name: string): number {
  return Number(new RegExp(`\\b${name} *= *([1-9]\\d*)`, 'i').exec(text)?.[1] ?? Infinity);
}
