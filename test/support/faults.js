import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { shellWord } from '../../src/support/words.js';
import { anyHighs, scratch } from './tools.js';

/**
 * Writes a solver configuration whose entries are HiGHS inside a shell script, to inject faults. The embedded solver's
 * adapter fits either build, and asks for no least version.
 * In a script, `real` runs the solver and $HERE is the folder. Returns the configuration's file.
 */
export function faultySolvers(folder, scripts) {
  const solvers = Object.entries(scripts).map(([name, script]) => {
    const lines = [
      '#!/bin/bash',
      '[ "$1" = --version ] && echo "HiGHS version 0.0" && exit',
      `HERE=${shellWord(folder)}; ARGS=("$@")`,
      `real() { ${anyHighs.command.map(shellWord).join(' ')} "\${ARGS[@]}"; }`,
      script,
    ];
    writeFileSync(join(folder, `${name}.sh`), `${lines.join('\n')}\n`, { mode: 0o755 });
    return [name, { adapter: 'highs-wasm', command: `./${name}.sh`, tuned: null }];
  });
  writeFileSync(join(folder, 'faulty.json'), JSON.stringify({ solvers: Object.fromEntries(solvers) }));
  return join(folder, 'faulty.json');
}

/**
 * Writes a solver configuration in which a real solver stands inside a shell script, perhaps with another version line.
 * In the script, `real` runs it with $ARGS. Returns the configuration's file.
 */
export function wrappedSolver({ name, command }, script, banner) {
  const folder = scratch();
  const lines = [
    '#!/bin/bash',
    `ARGS=("$@"); real() { ${command.map(shellWord).join(' ')} "\${ARGS[@]}"; }`,
    `case $1 in --version | -quit) ${banner ? `echo ${shellWord(banner)}` : 'real'}; exit ;; esac`,
    script,
  ];
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`, { mode: 0o755 });
  writeFileSync(join(folder, 'wrapped.json'), JSON.stringify({ solvers: { [name]: { command: `./${name}` } } }));
  return join(folder, 'wrapped.json');
}

/** Hangs, with a child of its own, and notes both ids. */
export const HANG = 'sleep 600 & echo $$ $! >> "$HERE/pids"; wait';

export function notedPids(folder) {
  return existsSync(join(folder, 'pids'))
    ? readFileSync(join(folder, 'pids'), 'utf8').split(/\s+/).filter(Boolean)
    : [];
}

export function isRunning(pid) {
  return /^[^Z]/.test(execaSync('ps', ['-o', 'stat=', '-p', pid], { reject: false }).stdout.trim());
}
