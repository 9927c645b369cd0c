import { execa } from 'execa';
import { InputError, WorkError } from '../../support/errors.js';
import { lastLines } from '../../support/words.js';

type Program = 'sbatch' | 'squeue' | 'scancel' | 'scontrol' | 'sinfo';

/** What would filter a listing, or send a question to another cluster. */
const FILTERS = /^(SQUEUE|SCANCEL|SINFO|SCONTROL)_|^SLURM_CLUSTERS$/;
/** What would make sbatch wait for the job, part a log from Slurm's last words in it, or pass for the job's memory. */
const SBATCH_OVERRIDES = /^SBATCH_(WAIT|ERROR)$|^SLURM_MEM_PER_/;

/** Enough for sbatch's first two retries, after one and three seconds. */
const RETRY_MS = 4000;

/** Runs one of Slurm's programs, and returns its output. */
export async function slurm(program: Program, args: readonly string[]): Promise<string> {
  const unwanted = program === 'sbatch' ? SBATCH_OVERRIDES : FILTERS;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !unwanted.test(name)));
  const child = execa(program, args, { env, extendEnv: false, reject: false, stdin: 'ignore' });
  // On a full queue or a busy controller, sbatch says this and tries again for two minutes. A busy spell is short.
  let timer: NodeJS.Timeout | undefined;
  child.stderr?.on('data', (text: Buffer) => {
    if (program === 'sbatch' && /sleeping and retrying/.test(String(text)))
      timer ??= setTimeout(() => child.kill(), RETRY_MS);
  });
  const result = await child.finally(() => clearTimeout(timer));
  if (result.code === 'ENOENT')
    throw new InputError(
      `${program} was not found, so this is no Slurm machine; --print-script needs none, and --shard serves other schedulers`,
    );
  if (result.failed)
    throw new WorkError(`${program} failed:\n${lastLines(result.stderr || (result.shortMessage ?? ''))}`);
  return result.stdout;
}

/** The flag that leads to a cluster other than the local one. */
export function onCluster(cluster?: string): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}
