import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { memoryKills } from '../../src/solvers/memory-kills.js';
import { runProcess } from '../../src/solvers/process.js';
import { writeText } from '../../src/support/files.js';
import { scratch } from '../support/tools.js';

vi.mock('../../src/solvers/memory-kills.js', { spy: true });

const events = 'low 0\nhigh 0\nmax 9\noom 4\noom_kill 3\noom_group_kill 0\n';
const control = 'oom_kill_disable 0\nunder_oom 0\noom_kill 3\n';

test.for([
  ['version 2', '0::/job_7/task_0\n', { 'job_7/task_0/memory.events': events, 'memory.events': 'oom_kill 8\n' }, 3],
  ['version 2, counted further up', '0::/job_7/task_0\n', { 'job_7/memory.events': events }, 3],
  ['version 1', '5:cpu:/\n4:memory:/slurm/job_7\n0::/\n', { 'memory/slurm/job_7/memory.oom_control': control }, 3],
  ['a container', '4:memory:/docker/abc\n', { 'memory/memory.oom_control': control }, 3],
  ['no control group', '', {}, 0],
])("the kernel's count of kills is found: %s", ([, groups, files, count]) => {
  const root = scratch();
  writeText(join(root, 'proc/self/cgroup'), groups);
  for (const [file, text] of Object.entries(files)) writeText(join(root, 'sys/fs/cgroup', file), text);
  expect(memoryKills(root)).toBe(count);
});

test.for([
  ['kill -9 $$', 1, 'memory'],
  ['sh -c "kill -9 \\$\\$"; exit $?', 1, 'memory'],
  ['kill -9 $$', 0, undefined],
  ['exit 3', 1, undefined],
])('%s with %i new kills in the group is put down to %s', async ([script, kills, killedFor]) => {
  const folder = scratch();
  memoryKills
    .mockReset()
    .mockReturnValueOnce(5)
    .mockReturnValueOnce(5 + kills);
  const ran = await runProcess({ command: ['sh', '-c', script], folder, logFile: join(folder, 'log') });
  expect(ran.killedFor).toBe(killedFor);
});
