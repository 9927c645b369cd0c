import type { Argv } from 'yargs';
import { aligned } from '../support/words.js';
import { jsonFlag, solverConfigFlag } from './flags.js';
import { interruption, print, printJson, tell } from './terminal.js';

export function solvers(parser: Argv): void {
  parser.command(
    'solvers [action]',
    'List the solvers; `solvers install` gets HiGHS and SCIP on Debian, without root',
    (command) =>
      command
        .positional('action', { choices: ['install'] as const })
        .options({
          force: { type: 'boolean', describe: 'Install even when both are found' },
          ...solverConfigFlag,
          ...jsonFlag,
        })
        .example('$0 solvers', 'What was found, and how to get the rest')
        .example('$0 solvers install', 'Into ~/.cache/fairswarm'),
    async (args) => {
      const [{ loadSolverConfig }, { findSolver, isFound }] = await Promise.all([
        import('../solvers/config.js'),
        import('../solvers/find.js'),
      ]);
      const config = await loadSolverConfig(args.solverConfig);
      const findAll = (): Promise<Awaited<ReturnType<typeof findSolver>>[]> =>
        Promise.all([...config.solvers.values()].map(findSolver));
      let all = await findAll();
      if (args.action === 'install') {
        const { INSTALLABLE, installSolvers } = await import('../solvers/install.js');
        if (args.force || all.some((solver) => INSTALLABLE.includes(solver.name) && !isFound(solver))) {
          tell(`Installed in ${await installSolvers(tell, interruption())}`);
          all = await findAll();
        } else tell('HiGHS and SCIP are already there; --force fetches them again.');
        if (all.some((solver) => INSTALLABLE.includes(solver.name) && !isFound(solver))) process.exitCode = 1;
      }
      if (args.json) return printJson({ solvers: all.map((solver) => ({ available: isFound(solver), ...solver })) });
      const rows = all.map((solver) => [
        solver.name,
        isFound(solver) ? solver.version : 'missing',
        Object.entries(solver.capabilities)
          .flatMap(([name, has]) => (has ? [name] : []))
          .join(', '),
        isFound(solver) ? solver.command.join(' ') : solver.reason,
      ]);
      print(aligned([['solver', 'version', 'takes', 'command'], ...rows]));
      for (const { name, install } of all.filter((solver) => !isFound(solver)))
        print(`\nTo get ${name}\n  Linux: ${install.linux}\n  macOS: ${install.macos}`);
    },
  );
}
