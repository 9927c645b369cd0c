// Writes the tables and pictures of the README and the findings from the results in data/.
// A test fails when they have drifted apart, or when a figure in the prose is not the one that the results give.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { format, resolveConfig } from 'prettier';
import { compare, matchesOf, ratioOf, stepRatio } from '../dist/lib/analysis/compare.js';
import { findingsOf } from '../dist/lib/analysis/findings.js';
import { agreementsOf } from '../dist/lib/analysis/precision.js';
import { stepShares } from '../dist/lib/analysis/ranking.js';
import { isFailed } from '../dist/lib/analysis/timings.js';
import { readResults } from '../dist/lib/experiment/results.js';
import { solverGrid } from '../dist/lib/report/answers.js';
import { headlineOf } from '../dist/lib/report/headline.js';
import { factor, interval, marked, percent, ratioText, verdictWords } from '../dist/lib/report/marks.js';
import { effectsSection } from '../dist/lib/report/sections/effects.js';
import { timesSection } from '../dist/lib/report/sections/times.js';
import { cellOf, markdownGrid } from '../dist/lib/report/table.js';
import { gapsOf } from '../dist/lib/report/trust.js';
import { sum } from '../dist/lib/support/arrays.js';
import { grouped } from '../dist/lib/support/words.js';

const root = join(import.meta.dirname, '..');
const BLOCK = /(<!-- results: (\w+) -->)[^]*?<!-- end -->/g;
const SOLVERS = { highs: 'HiGHS', cbc: 'CBC', scip: 'SCIP' };

const { entries, ...results } = readResults(join(root, 'data', 'earlier-comparison'));
const findingsOn = (isWanted) => findingsOf({ entries: entries.filter(isWanted), ...results }, 'process');
const isTight = ({ numerics }) => numerics === 'tight';
const isWhole = ({ sampleSize }) => sampleSize === undefined;
const findings = findingsOn(() => true);
const swarmClaims = findings.otherClaims.get('swarms');
const onEdges = findingsOn((run) => isTight(run) && run.flows === 'edges');

const PICTURES = {
  'solvers.svg': async () => (await headlineOf(onEdges)).answers[0],
  'effects.svg': () => effectsSection(onEdges),
  'growth.svg': () => timesSection(onEdges),
};

const contenderOf = (solver, name) =>
  findings.main.find(({ series, formulation }) => series.name === solver && formulation.name === name);
const pairOn = (solver, names) => names.map((name) => contenderOf(solver, name));
const overHighs = (solver, name) => [contenderOf(solver, name), contenderOf('highs', name)];
const onEach = (valueOf) => Object.keys(SOLVERS).map(valueOf);

function solvers() {
  const table = solverGrid(findings.tracks[0], 0);
  const rows = table.rows.map((row) =>
    [0, 1, 2, -1].map((j) => cellOf(row.at(j))).map((cell, j) => (j < 3 ? cell.text : cell.brief)),
  );
  return markdownGrid({
    ...table,
    head: ["Time over HiGHS's", ...table.head.slice(1, 3).map((name) => SOLVERS[name]), 'Edges'],
    rows,
  });
}

function formulations() {
  const rows = [
    ['Without presolve', '1', 'ref'],
    ['Each LP started from the last basis', 'ref+basis', 'ref'],
    ['No product in the MIP', '4+no-product', '3'],
    ['An LP in place of the MIP', '4+relaxed', '3'],
    ['Swarm flows', 'ref (swarms)', 'ref'],
    ['Duals in place of the MIP', 'dual', 'ref (swarms)'],
  ].map(([change, ...names]) => [
    `${change}: ${names.join(' over ')}`,
    ...onEach((solver) =>
      contenderOf(solver, names[0]) ? ratioText(compare([pairOn(solver, names)])) : 'unsupported',
    ),
  ]);
  return markdownGrid({ head: ['Time ratio', ...Object.values(SOLVERS)], rows, numbersFrom: 1 });
}

function steps() {
  const rows = ['ref', '3'].map((variant) => [
    `Variant ${variant}, ${variant === 'ref' ? 'with' : 'without'} presolve`,
    ...onEach((solver) => {
      const { shares, estimated } = stepShares(contenderOf(solver, variant));
      return marked(shares.slice(2, 4).map(percent).join(' and '), { estimated });
    }),
  ]);
  return markdownGrid({ head: ['Share of the LP and of the MIP', ...Object.values(SOLVERS)], rows, numbersFrom: 1 });
}

function claims() {
  const verdictOf = ({ verdict, on, solvers: judged }) =>
    judged.length === 0
      ? 'not in its tables'
      : verdict === 'depends'
        ? `depends on ${on[0]}`
        : verdictWords({ verdict });
  const columns = [findings.claims, swarmClaims, findings.paper.claims];
  const rows = findings.claims.map(({ claim }, i) => [claim, ...columns.map((own) => verdictOf(own[i]))]);
  return markdownGrid({ head: ['Claim', 'On edges', 'On swarm flows', "In the paper's own times"], rows });
}

function guard() {
  const runs = readResults(join(root, 'data', 'no-guard')).entries;
  const missed = (numerics, guarded) => {
    const own = runs.filter((run) => run.guard === guarded && run.numerics === numerics);
    // A run in which the guard stood in for step 6 is `failed`, but its answer was checked and is right.
    const isMiss = ({ status, result }) => status === 'wrong' || result.measures?.error === undefined;
    return [own.filter(isMiss).length, own.length];
  };
  const withGuard = missed('paper', true)[0] + missed('tight', true)[0];
  return `Without the guard, the algorithm [fails in ${missed('paper', false).join(' of ')} small runs](docs/algorithm.md#without-the-guard) under the paper's numerics, and in ${missed('tight', false).join(' of ')} under ours. With it, ${withGuard === 0 ? 'every answer is right' : `${withGuard} runs fail`}.`;
}

const BLOCKS = { solvers, formulations, steps, claims, guard };

/** Each generated file, with the text that it should have. */
export async function generatedFiles() {
  const pages = ['README.md', 'docs/findings.md'].map(async (page) => {
    const file = join(root, page);
    const filled = readFileSync(file, 'utf8').replace(BLOCK, (_, start, name) =>
      [start, BLOCKS[name](), '<!-- end -->'].join('\n\n'),
    );
    return { file, text: await format(filled, { ...(await resolveConfig(file)), filepath: file }) };
  });
  const pictures = Object.entries(PICTURES).map(async ([name, sectionOf]) => ({
    file: join(root, 'docs', name),
    text: (await sectionOf()).figures[0].svg,
  }));
  return Promise.all([...pages, ...pictures]);
}

const made = entries.filter(({ result }) => result);
const total = (runs, measure) => grouped(sum(runs.map(({ result }) => result.measures[measure])));

/** The sampled MIPs of one solver, each once however many variants share it. */
function sampledMips(solver) {
  const runs = made.filter((run) => run.solver === solver && !run.variant.includes('relaxed'));
  const calls = runs.flatMap(({ result }) => result.sample?.calls ?? []).filter(({ step }) => step === 'select');
  return [...new Map(calls.map((call) => [call.key, call])).values()];
}

function atTheRoot(solver) {
  const counted = sampledMips(solver).filter(({ nodes }) => nodes !== undefined);
  const solved = counted.filter(({ nodes, status }) => nodes <= 1 && status === 'solved');
  return `${grouped(solved.length)} of ${grouped(counted.length)}`;
}

/** The figures that the findings give in prose, as the results have them. */
export function quotedFigures() {
  const ratio = (solver, names) => ratioText(compare([pairOn(solver, names)]));
  const estimates = (claim, all, place) =>
    all
      .find((own) => own.claim.startsWith(claim))
      .solvers.filter(({ series }) => !series.includes('numerics'))
      .map((own) => own.evidence[place].estimate);
  const evidence = (claim, all, place = 0) => estimates(claim, all, place).map(({ value }) => factor(value));
  const underPaper = made.filter((run) => !isTight(run));
  const retried = made.filter((run) => isWhole(run) && run.solver === 'scip' && run.result.measures.retries > 0);
  const met = matchesOf(overHighs('cbc', 'ref')).map(({ network }) => network.edges);
  const sampled = made.filter((run) => !isWhole(run));
  const machines = parse(readFileSync(join(root, 'data', 'earlier-comparison', 'machines.csv')), { columns: true });
  const speeds = machines.map(({ seconds }) => Number(seconds));
  return [
    ...['level', 'select'].map((step) => factor(stepRatio([overHighs('cbc', '3')], [step]).value)),
    factor(ratioOf([overHighs('scip', 'dual')], (timing) => timing.seconds - (timing.steps.confirm ?? 0)).value),
    `${total(retried, 'retries')} retries in ${retried.length} whole runs`,
    `${met.length} communities of at most ${grouped(Math.max(...met))} edges`,
    ...['highs', 'scip'].map(atTheRoot),
    ratio('scip', ['3', '4']),
    ratio('scip', ['2', '7']),
    ...['highs', 'cbc'].map((solver) => ratio(solver, ['1', '3'])),
    ratio('scip', ['7', '4']),
    ...[findings.claims, findings.paper.claims].flatMap((all) => evidence('The kinds keep', all)),
    ...[findings.claims, swarmClaims, findings.paper.claims].flatMap((all) => evidence('Time is', all)),
    ...evidence('The kind of', findings.claims, 1),
    ...estimates('start', findings.paper.claims, 0).map((estimate) => interval(estimate)),
    `${grouped(gapsOf(findings.contenders).length)} planned runs`,
    `${grouped(made.length - sampled.length)} whole runs`,
    `${grouped(sampled.length)} sampled`,
    `${sampled.filter(({ sampleSize }) => sampleSize === 2).length} of the sampled runs`,
    `${made.filter(isFailed).length || 'none'} failed or was wrong`,
    `${made.filter(({ outcome }) => outcome.kind === 'censored').length} runs reached`,
    `${underPaper.length} whole runs`,
    `${total(underPaper, 'repairs')} repairs in ${total(underPaper, 'mipCalls')} MIPs`,
    ...agreementsOf(findings.contenders).flatMap(({ users, medianError }) => (users ? percent(medianError) : [])),
    `${Math.min(...speeds)} to ${Math.max(...speeds)} s`,
  ];
}

if (process.argv[1] === import.meta.filename) {
  for (const { file, text } of await generatedFiles()) writeFileSync(file, text);
  const page = readFileSync(join(root, 'docs', 'findings.md'), 'utf8').replace(/\s+/g, ' ');
  const stale = quotedFigures().filter((text) => !page.includes(text));
  if (stale.length > 0) {
    console.error(`The prose of docs/findings.md lacks these figures, so revise it: ${stale.join('; ')}`);
    process.exitCode = 1;
  }
}
