import { writeFileSync } from 'node:fs';
import { loadSolverConfig } from '../../dist/lib/solvers/config.js';
import { entryOf, findSolver } from '../../dist/lib/solvers/find.js';
import { baseline, fairswarm, generated, inTurn, listed, row, secondsOf, SEEDS, solve } from '../measure.js';

/** The networks of all seeds, with the baseline's runs. One that is wrong would prove nothing, so each is checked. */
async function trial(kind, users, torrents) {
  const name = `${kind}-${users}-${torrents}`;
  const files = await inTurn(SEEDS, (seed) => generated(kind, users, torrents, seed));
  const pulp = await inTurn(files, async (file) => {
    const run = await baseline('solve', file);
    writeFileSync('pulp.json', run.stdout);
    await fairswarm(['verify', file, 'pulp.json']);
    return run;
  });
  row(`PuLP with CBC, ${name}, seeds ${SEEDS.join(', ')}`, listed(secondsOf(pulp), ' s'));
  return { name, files, pulp };
}

/** Each run is set against the baseline of its own seed, and the worst ratio must meet the target. */
async function compare({ name, files, pulp }, what, target, run) {
  const ours = await inTurn(files, run);
  const gains = ours.map(({ seconds }, i) => pulp[i].seconds / seconds);
  const measured = `${listed(secondsOf(ours), ' s')}; ${listed(gains, '×')}`;
  row(`${what}, ${name}`, measured, `${target}× on the worst`, Math.min(...gains) >= target);
}

export default async function loop() {
  // The baseline must run the same CBC, which need not be the one on PATH.
  process.env.CBC = (await findSolver(entryOf(await loadSolverConfig(), 'cbc'))).command[0];
  const small = await trial('oversupply', 100, 50);
  await compare(small, '`ref` on cbc', 2, (file) => solve(file, 'ref', 'cbc', 3));

  const large = await trial('balanced', 300, 50);
  for (const [variant, solver, target, repeats] of [
    ['11+no-product+basis', 'cbc', 4, 1],
    ['dual', 'highs-wasm', 30, 3],
  ])
    await compare(large, `\`${variant}\` on ${solver}`, target, (file) => solve(file, variant, solver, repeats));
  await compare(large, '`exact`', 200, (file) => fairswarm(['exact', file, '--json'], 5));
}
