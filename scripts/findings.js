// Writes the tables and pictures of the README and the findings from the results in data/.
// A test fails when they have drifted apart, or when a figure in the prose is not the one that the results give.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { compare, stepRatio } from '../dist/lib/analysis/compare.js';
import { findingsOf } from '../dist/lib/analysis/findings.js';
import { agreementsOf } from '../dist/lib/analysis/precision.js';
import { stepShares } from '../dist/lib/analysis/ranking.js';
import { isFailed } from '../dist/lib/analysis/timings.js';
import { readResults } from '../dist/lib/experiment/results.js';
import { whichSolver } from '../dist/lib/report/answers.js';
import { factor, interval, marked, percent, ratioText } from '../dist/lib/report/marks.js';
import { effectsSection } from '../dist/lib/report/sections/effects.js';
import { paperSection } from '../dist/lib/report/sections/heat-maps.js';
import { solversSection } from '../dist/lib/report/sections/solvers.js';
import { markdownGrid } from '../dist/lib/report/table.js';

const root = join(import.meta.dirname, '..');
const BLOCK = /(<!-- results: (\w+) -->)[^]*?<!-- end -->/g;
const SOLVERS = { highs: 'HiGHS', cbc: 'CBC', scip: 'SCIP' };
const PICTURES = { 'solvers.svg': solversSection, 'effects.svg': effectsSection, 'growth.svg': paperSection };

const { entries, ...results } = readResults(join(root, 'data', 'comparison'));
const findings = findingsOf({ entries, ...results }, 'process');

const settingOf = (solver, name) =>
  findings.main.find(({ series, formulation }) => series.name === solver && formulation.name === name);
const pairOn = (solver, ...names) => names.map((name) => settingOf(solver, name));
const onEach = (valueOf) => Object.keys(SOLVERS).map(valueOf);

function solvers() {
  const [table] = whichSolver(findings).tables;
  const head = ["Time over HiGHS's", ...table.head.slice(1).map((name) => SOLVERS[name])];
  return markdownGrid({ ...table, head, rows: table.rows.map((row) => row.map((text) => text.replace('\n', ' '))) });
}

function formulations() {
  const rows = [
    ['Without presolve', '1', 'ref'],
    ['Swarm flows', 'ref (swarms)', 'ref'],
    ['Each LP started from the last basis', 'ref+basis', 'ref'],
    ['No product in the MIP', '4+no-product', '3'],
    ['No MIP, on swarm flows', 'dual', 'ref (swarms)'],
  ].map(([change, ...names]) => [
    `${change}: ${names.join(' over ')}`,
    ...onEach((solver) =>
      settingOf(solver, names[0]) ? ratioText(compare([pairOn(solver, ...names)])) : 'unsupported',
    ),
  ]);
  return markdownGrid({ head: ['Time ratio', ...Object.values(SOLVERS)], rows, numbersFrom: 1 });
}

function steps() {
  const rows = ['ref', '3'].map((variant) => [
    `Variant ${variant}, ${variant === 'ref' ? 'with' : 'without'} presolve`,
    ...onEach((solver) => {
      const { shares, estimated } = stepShares(settingOf(solver, variant));
      return marked(shares.slice(2, 4).map(percent).join(' and '), { estimated });
    }),
  ]);
  return markdownGrid({ head: ['Share of the LP and of the MIP', ...Object.values(SOLVERS)], rows, numbersFrom: 1 });
}

function claims() {
  const verdictOf = ({ verdict, on, solvers: judged }) =>
    judged.length === 0 ? 'not in its tables' : verdict === 'depends' ? `depends on ${on[0]}` : verdict;
  const rows = findings.claims.map((own, i) => [own.claim, verdictOf(own), verdictOf(findings.paper.claims[i])]);
  return markdownGrid({ head: ['Claim', 'Here', "In the paper's own times"], rows });
}

function guard() {
  const runs = readResults(join(root, 'data', 'no-guard')).entries;
  const missed = (numerics, guarded) => {
    const own = runs.filter((run) => run.guard === guarded && run.numerics === numerics);
    return [own.filter(({ status }) => status !== 'solved').length, own.length];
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
    text: (await sectionOf(findings)).figures[0].svg,
  }));
  return Promise.all([...pages, ...pictures]);
}

/** The figures that the findings give in prose, as the results have them. */
export function quotedFigures() {
  const ratio = (solver, ...names) => interval(compare([pairOn(solver, ...names)]).time);
  const evidence = (claim, all = findings.claims) =>
    all.find((own) => own.claim.startsWith(claim)).solvers.map((own) => factor(own.evidence[0].estimate.value));
  const failures = (solver) => {
    const whole = entries.filter((run) => run.solver === solver && run.sampleSize === undefined);
    return `${whole.filter(isFailed).length} of ${whole.length}`;
  };
  const sampled = entries.filter(({ sampleSize }) => sampleSize);
  return [
    ...['level', 'select'].map((step) =>
      factor(stepRatio([[settingOf('cbc', '3'), settingOf('highs', '3')]], [step]).value),
    ),
    ratio('scip', '3', '4'),
    ratio('scip', '11+no-product', '11'),
    ratio('highs', '2', '3'),
    ...['The kinds keep', 'Time is'].flatMap((claim) => [
      ...evidence(claim),
      ...evidence(claim, findings.paper.claims),
    ]),
    ...onEach(failures),
    `${sampled.filter(({ sampleSize }) => sampleSize === 2).length} of ${sampled.length}`,
    `${entries.filter(({ outcome }) => outcome.kind === 'censored').length} runs`,
    ...agreementsOf(findings.settings).flatMap(({ users, medianError }) => (users ? [] : percent(medianError))),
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
