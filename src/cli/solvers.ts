import type { Argv } from 'yargs';
import { SOLVER_FORMATS, type SolverFormat } from '../formats/kinds.js';
import type { SolverConfig } from '../solvers/config.js';
import { pick } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { packageVersion } from '../support/package.js';
import { aligned, printable } from '../support/words.js';
import { choiceFlag, jsonFlag, solverConfigFlag } from './flags.js';
import { interruption, print, printJson, tell, warn } from './terminal.js';

export function solvers(parser: Argv): void {
  parser.command(
    'solvers [action] [names..]',
    'List the solvers; `install` gets pinned builds of HiGHS, CBC and SCIP, and `check NAME` tests one',
    (command) =>
      command
        .positional('action', { choices: ['install', 'check'] as const })
        .positional('names', {
          type: 'string',
          array: true,
          describe: 'The solver to check, or NAME@VERSION to install',
        })
        .options({
          force: { type: 'boolean', describe: 'Install again what is already there' },
          format: choiceFlag(SOLVER_FORMATS, "The files to check it with (default: the solver's entry says)"),
          ...solverConfigFlag,
          ...jsonFlag,
        })
        .example('$0 solvers', 'What was found, and how to get the rest')
        .example('$0 solvers install', 'Into ~/.cache/fairswarm, without root')
        .example('$0 solvers install highs@1.12.0', 'Another version beside the pinned one')
        .example('$0 solvers check gurobi', 'What works on your own solver'),
    async ({ action, names = [], format, force, json, solverConfig }) => {
      const config = await (await import('../solvers/config.js')).loadSolverConfig(solverConfig, { onWarning: warn });
      if (action === 'check' && names.length > 1) throw new InputError('`solvers check` takes one solver at a time');
      if (action === 'check') return check(config, names.at(0), format, json);
      if (format) throw new InputError('--format belongs to `solvers check`');
      if (action === 'install') {
        const { installSolvers } = await import('../solvers/install/install.js');
        await installSolvers(names, { force, tell, signal: interruption() });
      }
      await list(config, json);
    },
  );
}

async function list(config: SolverConfig, json = false): Promise<void> {
  const { entryOf, findSolver, isFound } = await import('../solvers/find.js');
  const { installedVersions } = await import('../solvers/install/places.js');
  const { versionNote } = await import('../solvers/versions.js');
  const names = [...config.solvers.keys(), ...installedVersions()];
  const all = await Promise.all(names.map((name) => findSolver(entryOf(config, name))));
  if (json) return printJson({ solvers: all.map((solver) => ({ available: isFound(solver), ...solver })) });
  // One whose program is there, but will not do, keeps its row for the reason.
  const folded = all.filter((solver) => solver.neverRun && !isFound(solver) && solver.reason.endsWith('was not found'));
  const shown = all.filter((solver) => !folded.includes(solver));
  const rows = shown.map((solver) => [
    solver.name,
    isFound(solver) ? solver.version : 'missing',
    (isFound(solver) && solver.build) || '',
    Object.entries(solver.capabilities)
      .flatMap(([name, has]) => (has ? [name] : []))
      .join(', '),
    (solver.neverRun ? '(never run) ' : '') + (isFound(solver) ? solver.command.join(' ') : solver.reason),
  ]);
  print(aligned([['solver', 'version', 'build', 'takes', 'command'], ...rows]));
  if (folded.length > 0) print(`Never run, and missing: ${folded.map(({ name }) => name).join(' ')}`);
  if (shown.some(({ neverRun }) => neverRun))
    print(
      "\nAn entry that was never run follows the solver's manuals. `fairswarm solvers check NAME` tests it on yours.",
    );
  for (const solver of all.filter(isFound)) {
    const lacks = Object.entries(solver.lacks ?? {}).map(([name, why]) => `${solver.name} takes no ${name}: ${why}.`);
    for (const note of [versionNote(solver), ...lacks]) if (note) print(`\n${note}`);
  }
  for (const { name, install } of shown.filter((solver) => !isFound(solver)))
    print(`\nTo get ${name}\n  Linux: ${install.linux}\n  macOS: ${install.macos}`);
}

async function check(config: SolverConfig, name?: string, format?: SolverFormat, json = false): Promise<void> {
  const { entryOf, findSolver, isFound } = await import('../solvers/find.js');
  const { absenceOf } = await import('../run/pairing.js');
  const { checkSolver } = await import('../solvers/conformance/check.js');
  const { versionNote } = await import('../solvers/versions.js');
  if (name === undefined || name === 'auto')
    throw new InputError(`name the solver to check, one of ${[...config.solvers.keys()].join(', ')}`);
  const solver = await findSolver(entryOf(config, name));
  if (!isFound(solver)) throw new InputError(absenceOf(solver));
  const cases = await checkSolver(solver, { format, signal: interruption() });
  const failed = cases.filter(({ outcome }) => outcome === 'fails');
  if (failed.length > 0) process.exitCode = 1;
  const system = `fairswarm ${packageVersion()}, Node ${process.versions.node}, ${process.platform} ${process.arch}`;
  // The environment is left out: this is pasted into bug reports, and may hold a licence key.
  const { version, build, adapter, command } = solver;
  const options = pick(solver, ['options', 'lpOptions', 'mipOptions']);
  const checked = { name, version, build, adapter, format: format ?? solver.format, command, ...options };
  if (json) return printJson({ status: failed.length > 0 ? 'failed' : 'passed', system, solver: checked, cases });
  const lines = [
    system,
    printable(
      `${name} ${version}, build ${build ?? 'unknown'}, adapter ${adapter}, reading ${checked.format}: ${command.join(' ')}`,
    ),
    ...[versionNote(solver) ?? []].flat(),
    '',
    aligned(cases.map(({ name, outcome, detail }) => [name, outcome, detail])),
    ...failed.map(({ name, command, logEnd }) => `\n${name}\nCommand: ${command}\nEnd of its log:\n${logEnd}`),
    `\n${failed.length > 0 ? `Failed: ${failed.map(({ name }) => name).join(', ')}.` : 'Passed.'}`,
  ];
  print(lines.join('\n'));
}
