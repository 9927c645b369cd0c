import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { runsOf } from '../dist/lib/experiment/order.js';
import { generate, writeCommunity } from '../dist/lib/index.js';
import { counted } from '../dist/lib/support/words.js';
import { baseline, fairswarm, figure, measure, row } from './measure.js';
import { sparseCommunity } from './sparse.js';

const network = (name) => `networks/${name}-s1.json`;
const against = (ours, theirs) => `${figure(ours.seconds)} s, ${figure(theirs.seconds / ours.seconds)}×`;

async function solve(file, variant, solver, repeats) {
  const run = await fairswarm(['solve', file, '--variant', variant, '--solver', solver, '--json'], repeats);
  rmSync('runs', { recursive: true });
  return { ...run, record: JSON.parse(run.stdout) };
}

/** A baseline that is wrong would prove nothing, so its answer is checked too. */
async function pulp(name) {
  const run = await baseline('solve', network(name));
  writeFileSync('pulp.json', run.stdout);
  await fairswarm(['verify', network(name), 'pulp.json']);
  row(`PuLP with CBC, ${name}`, `${figure(run.seconds)} s`);
  return run;
}

export async function loop() {
  const small = await pulp('oversupply-100-50');
  const ref = await solve(network('oversupply-100-50'), 'ref', 'cbc', 3);
  const outside = 1 - ref.record.steps.reduce((total, { seconds }) => total + seconds.process, 0) / ref.seconds;
  row('`ref` on cbc, oversupply-100-50', against(ref, small), '2×', small.seconds / ref.seconds >= 2);
  row('its share outside solver processes', `${figure(100 * outside)}%`, 'under 10%', outside < 0.1);

  const large = await pulp('balanced-300-50');
  const file = network('balanced-300-50');
  for (const [what, target, run] of [
    ['`ref+basis` on cbc', 4, await solve(file, 'ref+basis', 'cbc', 1)],
    ['`dual` on highs-wasm', 30, await solve(file, 'dual', 'highs-wasm', 3)],
    ['`exact`', 200, await fairswarm(['exact', file, '--json'], 5)],
  ]) {
    row(`${what}, balanced-300-50`, against(run, large), `${target}×`, large.seconds / run.seconds >= target);
  }
}

export async function networks() {
  const [exact, dual] = [[], []];
  for (const name of readdirSync('networks')) {
    exact.push((await fairswarm(['exact', `networks/${name}`, '--json'])).seconds);
    dual.push(await solve(`networks/${name}`, 'dual', 'auto', 1));
  }
  const calls = Math.max(...dual.map(({ record }) => record.totals.solverCalls));
  row('`exact`, slowest of the 27', `${figure(Math.max(...exact))} s`, 'about 1 s', Math.max(...exact) < 1.2);
  row(
    `\`dual\` on ${dual[0].record.solver.name}, most solver calls of the 27`,
    `${calls}; slowest ${figure(Math.max(...dual.map(({ seconds }) => seconds)))} s`,
    'at most 10',
    calls <= 10,
  );
}

export async function sparse() {
  const run = async (users, more) => {
    await writeCommunity(sparseCommunity({ users, torrents: users / 20, memberships: 10, ...more }), 'sparse.json');
    const measured = await fairswarm(['exact', 'sparse.json', '--json']);
    return {
      ...measured,
      text: `${figure(measured.seconds)} s, ${figure(measured.megabytes)} MB, ${counted(JSON.parse(measured.stdout).bottlenecks, 'bottleneck')}`,
    };
  };
  const [tenth, whole, hard] = [
    await run(10_000),
    await run(100_000),
    await run(100_000, { torrents: 50_000, memberships: 3, wide: true }),
  ];
  row(
    '`exact`, 100,000 users, 5,000 torrents, 1 million memberships',
    whole.text,
    'about 10 s, under 1 GB',
    whole.seconds < 12 && whole.megabytes < 1000,
  );
  row(
    'its time over that of a tenth of the size',
    `${figure(whole.seconds / tenth.seconds)}×`,
    'at most 15×',
    whole.seconds / tenth.seconds <= 15,
  );
  row('`exact`, 100,000 users, 50,000 small torrents, wide capacities', hard.text);
}

export async function writing() {
  const file = network('oversupply-500-200');
  const theirs = await baseline('write', file, 'pulp.mps');
  rmSync('pulp.mps');
  row('PuLP, step 1 of oversupply-500-200 as MPS', `${figure(theirs.seconds)} s, ${figure(theirs.megabytes)} MB`);
  for (const format of ['lp', 'mps', 'nl']) {
    const ours = await fairswarm(['emit', file, '--step', 'min-rate', '--out', `model.${format}`], 3);
    const files = ours.stdout.split('\n');
    const copy = await measure(['cp', '--reflink=never', ...files, 'networks'], 1);
    for (const name of files.flatMap((own) => [own, `networks/${own}`])) rmSync(name);
    const measured = `${against(ours, theirs)}, ${figure(ours.megabytes)} MB; a copy takes ${figure(copy.seconds)} s`;
    row(
      `\`emit\` of the same as ${format.toUpperCase()}`,
      measured,
      '20×, under 400 MB',
      theirs.seconds / ours.seconds >= 20 && ours.megabytes < 400,
    );
  }
}

/** What the machine itself gains from its second core: a run's solver calls, replayed by one shell and by two. */
async function bareGain(name) {
  await fairswarm(['solve', network(name), '--solver', 'cbc', '--out', 'a', '--overwrite']);
  cpSync('a', 'b', { recursive: true });
  const replay = (script) =>
    measure(['sh', '-c', `calls() { for c in $1/*/*/command.sh; do sh $c; done >/dev/null; }; ${script}`]);
  const gain = (2 * (await replay('calls a')).seconds) / (await replay('calls a & calls b; wait')).seconds;
  rmSync('b', { recursive: true });
  return gain;
}

export async function batch() {
  const run = (out, ...more) => fairswarm(['batch', 'batch.json', '--out', out, ...more]);
  for (const [name, repeats] of [
    ['balanced-100-50', 12],
    ['oversupply-100-100', 4],
  ]) {
    writeFileSync('batch.json', JSON.stringify({ communities: [network(name)], solvers: ['cbc'], repeats }));
    const [one, two] = [await run('one', '--jobs', '1'), await run('two', '--jobs', '2')];
    const measured = `${against(two, one)}; the bare solver calls gain ${figure(await bareGain(name))}×`;
    row(`two jobs against one, ${repeats} runs of ${name}`, measured, '1.8×', one.seconds / two.seconds >= 1.8);
  }

  // One real result stands in for all 20,000.
  const stored = JSON.parse(readFileSync(`one/results/${readdirSync('one/results')[0]}`, 'utf8'));
  const communities = [{ kind: 'balanced', users: 100, torrents: 50, seed: Array.from({ length: 250 }, (_, i) => i) }];
  writeFileSync(
    'batch.json',
    JSON.stringify({ communities, variants: ['ref', '1', '2', '3'], solvers: ['cbc', 'highs-wasm'], repeats: 10 }),
  );
  const planning = await run('many', '--dry-run');
  await run('many', '--shard', '1/20000');
  for (const { key } of runsOf(JSON.parse(readFileSync('many/batch.json', 'utf8'))))
    writeFileSync(`many/results/${key}.json`, JSON.stringify({ ...stored, key }, null, 2));
  const status = await fairswarm(['status', 'many', '--json']);
  const what = `planning, and \`status\`, of ${JSON.parse(status.stdout).counts.solved} finished runs`;
  row(
    what,
    `${figure(planning.seconds)} s and ${figure(status.seconds)} s`,
    'a few seconds',
    Math.max(planning.seconds, status.seconds) < 5,
  );
}

export async function reading() {
  // GraphML lists every edge, so ten times the largest network would pass the limit on a file's size.
  for (const [format, torrents] of [
    ['json', 200],
    ['csv', 200],
    ['graphml', 20],
  ]) {
    const runs = [];
    for (const times of [1, 10]) {
      await writeCommunity(
        generate({ kind: 'oversupply', users: 500, torrents: torrents * times, seed: 1 }),
        `read.${format}`,
      );
      runs.push(await fairswarm(['info', `read.${format}`]));
    }
    const [time, memory] = ['seconds', 'megabytes'].map((key) => runs[1][key] / runs[0][key]);
    const measured = `${figure(runs[1].seconds)} s, ${figure(runs[1].megabytes)} MB: ${figure(time)}× the time, ${figure(memory)}× the memory`;
    row(
      `reading 10× oversupply-500-${torrents} as ${format}`,
      measured,
      'about 10× at most',
      Math.max(time, memory) <= 11,
    );
  }
}
