import { writeFileSync } from 'node:fs';
import { baseline, fairswarm, figure, row, solve } from '../measure.js';

const SEEDS = [1, 2, 3];

/** One after another, so that no run disturbs the next. */
async function bySeed(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}

const listed = (values, unit) => `${values.map(figure).join(', ')}${unit}`;
const secondsOf = (runs) => runs.map(({ seconds }) => seconds);

/** The networks of all seeds, with the baseline's runs. One that is wrong would prove nothing, so each is checked. */
async function trial(kind, users, torrents) {
  const name = `${kind}-${users}-${torrents}`;
  const files = SEEDS.map((seed) => `${name}-s${seed}.json`);
  const pulp = await bySeed(files.entries(), async ([i, file]) => {
    const recipe = Object.entries({ kind, users, torrents, seed: SEEDS[i], out: file });
    await fairswarm(['generate', ...recipe.map(([key, value]) => `--${key}=${value}`)]);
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
  const ours = await bySeed(files, run);
  const gains = ours.map(({ seconds }, i) => pulp[i].seconds / seconds);
  const measured = `${listed(secondsOf(ours), ' s')}; ${listed(gains, '×')}`;
  row(`${what}, ${name}`, measured, `${target}× on the worst`, Math.min(...gains) >= target);
  return ours;
}

function percentOutside({ record, seconds }) {
  return 100 * (1 - record.steps.reduce((total, step) => total + step.seconds.process, 0) / seconds);
}

export default async function loop() {
  const small = await trial('oversupply', 100, 50);
  const ref = await compare(small, '`ref` on cbc', 2, (file) => solve(file, 'ref', 'cbc', 3));
  const outside = ref.map(percentOutside);
  row('its share outside solver processes', listed(outside, '%'), 'under 10%', Math.max(...outside) < 10);

  const large = await trial('balanced', 300, 50);
  for (const [variant, solver, target, repeats] of [
    ['ref+basis', 'cbc', 4, 1],
    ['11+no-product+basis', 'cbc', 4, 1],
    ['dual', 'highs-wasm', 30, 3],
  ])
    await compare(large, `\`${variant}\` on ${solver}`, target, (file) => solve(file, variant, solver, repeats));
  await compare(large, '`exact`', 200, (file) => fairswarm(['exact', file, '--json'], 5));
}
