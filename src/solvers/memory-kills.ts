import { readFileSync } from 'node:fs';
import { join } from 'node:path';

function read(file: string): string {
  try {
    return readFileSync(file, 'latin1');
  } catch {
    return '';
  }
}

/**
 * How many processes of this one's control group the kernel has killed for want of memory; 0 where it does not tell.
 * A scheduler or a container enforces its limit so, and the victim shows nothing but a SIGKILL.
 */
export function memoryKills(root = '/'): number {
  const groups = read(join(root, 'proc/self/cgroup'));
  const [first, second] = [/^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)$/m, /^0::(.*)$/m].map((line) => line.exec(groups)?.[1]);
  const [mount, group, file] = first ? ['memory', first, 'memory.oom_control'] : ['', second, 'memory.events'];
  // The nearest group that counts. A container sees its own at the top, whatever its name outside.
  for (let names = group?.split('/') ?? []; names.length > 0; names = names.slice(0, -1)) {
    const count = /^oom_kill (\d+)$/m.exec(read(join(root, 'sys/fs/cgroup', mount, ...names, file)))?.[1];
    if (count) return Number(count);
  }
  return 0;
}
