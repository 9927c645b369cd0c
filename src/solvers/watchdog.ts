import type { Socket } from 'node:net';
import { execa } from 'execa';

// The pipe closes however this process ends, even by SIGKILL. The shell then ends the groups that it last heard of.
const SCRIPT = 'while read -r line; do groups=$line; done; for group in $groups; do kill -9 "-$group"; done';

const groups = new Set<number>();
let pipe: Socket | undefined;

function tell(): void {
  if (!pipe) {
    const shell = execa('/bin/sh', ['-c', SCRIPT], {
      detached: true,
      cwd: '/',
      stdio: ['pipe', 'ignore', 'ignore'],
      reject: false,
    });
    shell.unref();
    pipe = (shell.stdin as Socket).unref();
    pipe.on('error', () => undefined);
  }
  pipe.write(`${[...groups].join(' ')}\n`);
}

/** Makes sure that a process group does not outlive this process. Returns the way to call that off. */
export function watchGroup(group: number): () => void {
  groups.add(group);
  tell();
  return () => {
    groups.delete(group);
    tell();
  };
}
