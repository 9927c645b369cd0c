import { largest } from '../../support/arrays.js';
import { onCluster, slurm } from './client.js';
import { clustersIn, minutesOf, valueOf } from './directives.js';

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

/**
 * The limits where jobs with these flags go. Those of an account or a QOS show only when sbatch refuses, or as the
 * reason why a job waits. What a site keeps private counts as unlimited.
 */
export async function readLimits(flags: readonly string[], onWarning?: (message: string) => void): Promise<Limits> {
  const { SBATCH_CLUSTERS, SLURM_CLUSTERS, SBATCH_PARTITION } = process.env;
  const [cluster] = (clustersIn(flags) ?? SBATCH_CLUSTERS ?? SLURM_CLUSTERS ?? '').split(',');
  const there = onCluster(cluster === 'all' ? undefined : cluster);
  const config = await slurm('scontrol', [...there, 'show', 'config']);
  const listing = (what: string): Promise<string[]> =>
    slurm('scontrol', [...there, '--all', '--oneliner', 'show', what]).then(
      (text) => text.split('\n'),
      () => {
        onWarning?.(
          `Slurm does not list its ${what}s, so requests may pass their limits; fairswarm status then says so.`,
        );
        return [];
      },
    );
  const [partitions, nodes, jobs] = await Promise.all([
    listing('partition'),
    listing('node'),
    // Each task counts, and so does a finished one until Slurm forgets it.
    slurm('squeue', [...there, '--all', '--noheader', '--array', '--states=all', '--format=%F']),
  ]);
  const named = (valueOf(flags, 'partition', 'p') ?? SBATCH_PARTITION)?.split(',');
  const textIn = (line: string, name: string): string => new RegExp(`\\b${name}=(\\S+)`).exec(line)?.[1] ?? '';
  const chosen = partitions.filter((line) =>
    named ? named.includes(textIn(line, 'PartitionName')) : line.includes(' Default=YES'),
  );
  const memoryOf = (partition: string): number => {
    const own = nodes.filter((node) =>
      textIn(node, 'Partitions').split(',').includes(textIn(partition, 'PartitionName')),
    );
    // MemSpecLimit is kept back for the system. A partition's limit replaces the cluster's, even with a higher one.
    const sizes = own.map((node) => numberIn(node, 'RealMemory') - numberIn(node, 'MemSpecLimit', 0));
    return Math.min(largest(sizes, Infinity), numberIn(partition, 'MaxMemPerNode', numberIn(config, 'MaxMemPerNode')));
  };
  // The controller keeps one place of its table free.
  const places = Math.min(numberIn(config, 'MaxJobCount') - 1, SHARE_OF_QUEUE * numberIn(config, 'MaxJobCount'));
  return {
    arrayTasks: Math.min(numberIn(config, 'MaxArraySize'), numberIn(config, 'max_array_tasks')),
    room: Math.max(0, Math.floor(places) - (jobs.match(/^\d+$/gm)?.length ?? 0)),
    minutes: largest(
      chosen.map((line) => minutesOf(textIn(line, 'MaxTime'))),
      Infinity,
    ),
    mebibytes: largest(chosen.map(memoryOf), numberIn(config, 'MaxMemPerNode')),
  };
}

function numberIn(text: string, name: string, otherwise = Infinity): number {
  return Number(new RegExp(`\\b${name} *= *([1-9]\\d*)`, 'i').exec(text)?.[1] ?? otherwise);
}
