import type { Socket } from 'node:net';
import { execa } from 'execa';

// The pipe closes however this process ends, even by SIGKILL. The shell then ends the groups that are still listed.
const WATCH = `groups=' '
while read -r change group; do
  case $change$groups in
    +*) groups="$groups$group " ;;
    *" $group "*) groups="\${groups%% $group *} \${groups#* $group }" ;;
  esac
done
for group in $groups; do kill -9 "-$group"; done`;

// A group lists itself before its program starts. Were we to list it, a kill just after the start would miss it.
const ENLIST = 'echo "+ $$" >&3 && exec "$@" 3>&-';

let pipe: Socket | undefined;

/** The pipe to the shell that ends our process groups when we are gone. */
export function watchdog(): Socket {
  if (pipe) return pipe;
  const shell = execa('/bin/sh', ['-c', WATCH], {
    detached: true,
    cwd: '/',
    stdio: ['pipe', 'ignore', 'ignore'],
    reject: false,
  });
  shell.unref();
  pipe = (shell.stdin as Socket).unref();
  return pipe.on('error', () => undefined).setMaxListeners(0);
}

/** The command in a form that the watchdog will hear of. It must lead a new group, with the pipe as descriptor 3. */
export function watched(command: readonly string[]): string[] {
  return ['/bin/sh', '-c', ENLIST, 'fairswarm', ...command];
}

export function unwatch(group: number): void {
  pipe?.write(`- ${group}\n`);
}
