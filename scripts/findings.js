// Writes the tables and pictures of the README and the findings from the results in data/.
// A test fails when they have drifted apart, or when a figure in the prose is not the one that the results give.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { format, resolveConfig } from 'prettier';
import { compare, stepRatio } from '../dist/lib/analysis/compare.js';
import { findingsOf } from '../dist/lib/analysis/findings.js';
import { agreementsOf } from '../dist/lib/analysis/precision.js';
import { stepShares } from '../dist/lib/analysis/ranking.js';
import { KINDS } from '../dist/lib/community/generate.js';
import { readResults } from '../dist/lib/experiment/results.js';
import { basisCells } from '../dist/lib/report/cells.js';
import { headlineOf } from '../dist/lib/report/headline.js';
import { factor, figure, interval, marked, percent, ratioText, span, verdictWords } from '../dist/lib/report/marks.js';
import { effectsSection } from '../dist/lib/report/sections/effects.js';
import { timesSection } from '../dist/lib/report/sections/times.js';
import { markdownGrid } from '../dist/lib/report/table.js';
import { agreementOf } from '../dist/lib/reproduce/agreement.js';
import { partOf } from '../dist/lib/reproduce/part.js';
import { distinct, largest, sum } from '../dist/lib/support/arrays.js';
import { grouped } from '../dist/lib/support/words.js';

const root = join(import.meta.dirname, '..');
const BLOCK = /(<!-- results: (\w+) -->)[^]*?<!-- end -->/g;
const SOLVERS = { highs: 'HiGHS', cbc: 'CBC', scip: 'SCIP' };
/** Of the plan's group `whole`. */
const WHOLE_SEED = 5003;

const results = readResults(join(root, 'data', 'comparison'));
const findingsOn = (entries) => findingsOf({ ...results, entries }, 'process');
const onTrack = (track) => results.entries.filter(({ tuning, numerics }) => tuning === track && numerics === 'tight');
const [all, stock, tuned] = [results.entries, onTrack('stock'), onTrack('tuned')].map(findingsOn);

const PICTURES = {
  'solvers.svg': async () => (await headlineOf(tuned)).answers[0],
  'effects.svg': () => effectsSection(stock),
  'growth.svg': () => timesSection(tuned),
};

const contenderOf = ({ main }, solver, variant) =>
  main.find(({ series, formulation }) => series.name === solver && formulation.name === variant);
const pairOn = (track, solver, variants) => variants.map((variant) => contenderOf(track, solver, variant));
const ratioOn = (track, solver, variants) => ratioText(compare([pairOn(track, solver, variants)]));
const onEach = (valueOf) => Object.keys(SOLVERS).map(valueOf);

/** The tracks side by side. Only the paper's model ran stock. */
function solvers() {
  const [onStock, onTuned] = [stock, tuned].map(({ tracks }) => tracks[0].rows);
  const rowOf = (name, ...standings) => [
    name,
    ...[0, 1].flatMap((rival) => standings.map((standing) => (standing ? ratioText(standing.ratios[rival]) : ''))),
    basisCells(standings[1].networks).at(-1).brief,
  ];
  const twinIn = (standings, { label }) => standings?.find((standing) => standing.label === label);
  const rows = onTuned.flatMap((row) => {
    const twin = twinIn(onStock, row);
    const bySize = (twin ? row.sizes : []).map((size) => rowOf(`– ${size.label}`, twinIn(twin.sizes, size), size));
    // The textbook method ran on too few communities to rank solvers.
    return row.label === 'saturation' ? [] : [rowOf(row.label, twin, row), ...bySize];
  });
  const head = ["Time over HiGHS's", 'CBC, stock', 'CBC, tuned', 'SCIP, stock', 'SCIP, tuned', 'Edges'];
  return markdownGrid({ head, rows, numbersFrom: 1 });
}

function whole() {
  const [ours, theirs] = [
    contenderOf(tuned, 'cbc', 'ref'),
    contenderOf({ main: all.paper.contenders }, 'Gurobi', 'ref'),
  ];
  const secondsOf = ({ timings }, name) =>
    [...timings].find(([network, { outcome }]) => network.name === name && outcome.kind === 'measured')?.[1].seconds;
  const cellOf = (kind, size) => {
    const both = [secondsOf(ours, `${kind}-${size}-s${WHOLE_SEED}`), secondsOf(theirs, `${kind}-${size}`)];
    return both[0] ? both.map(figure).join(' / ') : '';
  };
  const sizes = [100, 300, 500].flatMap((users) => [50, 100, 200].map((torrents) => `${users}-${torrents}`));
  const rows = sizes
    .map((size) => [size, ...KINDS.map((kind) => cellOf(kind, size))])
    .filter(([, ...cells]) => cells.some(Boolean));
  return markdownGrid({ head: ['Users-torrents', ...KINDS], rows, numbersFrom: 1 });
}

function formulations() {
  const rows = [
    ['Without presolve', '3', 'ref'],
    ['The textbook method', 'saturation', 'ref'],
    ['Warm LPs', 'ref+basis', 'ref'],
    ['No product', '4+no-product', '3'],
    ['An LP for the MIP', '4+relaxed', '3'],
    ['Swarm flows', 'ref (swarms)', 'ref'],
    ['A pure network', 'ref (chains)', 'ref'],
    ['Duals for the MIP', 'dual', 'ref (swarms)'],
  ].map(([change, ...variants]) => [
    `${change}: ${variants.join(' over ')}`,
    ...onEach((solver) => (contenderOf(tuned, solver, variants[0]) ? ratioOn(tuned, solver, variants) : 'unsupported')),
  ]);
  return markdownGrid({ head: ['Time ratio, tuned', ...Object.values(SOLVERS)], rows, numbersFrom: 1 });
}

function claims() {
  const verdictOf = ({ verdict, on, solvers: judged }) =>
    judged.length === 0 ? 'no data' : verdict === 'depends' ? `depends on ${on[0]}` : verdictWords({ verdict });
  const columns = [stock.claims, tuned.claims, all.paper.claims];
  const rows = stock.claims.map(({ claim }, i) => [claim, ...columns.map((own) => verdictOf(own[i]))]);
  return markdownGrid({ head: ['Claim', 'Stock', 'Tuned', "The paper's times"], rows });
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

const BLOCKS = {
  solvers,
  whole,
  formulations,
  claims,
  guard,
};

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

const made = results.entries.filter(({ result }) => result);
const isWhole = ({ sampleSize }) => sampleSize === undefined;
const calls = results.read.measurements.filter(({ call }) => call);

const evidenceOf = (claims, claim, place = 0) =>
  claims.find((own) => own.claim.startsWith(claim)).solvers.map(({ evidence }) => evidence[place].estimate);
const rangeOf = (estimates) =>
  span(
    estimates.map(({ value }) => value),
    factor,
  );

/** Larger communities also have more iterations, which this takes out. */
function perIteration(entry) {
  const measures = entry.result?.measures;
  if (!measures) return entry;
  const processSeconds = measures.processSeconds / measures.iterations;
  return { ...entry, result: { ...entry.result, measures: { ...measures, processSeconds } } };
}

function onSolvers() {
  const overStock = (solver, variant) => [solver, `${solver} (stock)`].map((name) => contenderOf(all, name, variant));
  const overHighs = (track) => ['cbc', 'highs'].map((solver) => contenderOf(track, solver, '3'));
  const [highs, cbc, scip] = onEach((solver) =>
    factor(compare(['ref', '3'].map((variant) => overStock(solver, variant))).time.value),
  );
  const [[lps, mips], whenTuned] = [stock, tuned].map((track) =>
    ['level', 'select'].map((step) => factor(stepRatio([overHighs(track)], [step]).value)),
  );
  return [
    `HiGHS ${highs} of its time, CBC ${cbc} and SCIP ${scip}`,
    `${lps} of HiGHS's time for the LPs, and ${mips} for the MIPs; tuned, ${whenTuned.join(' and ')}`,
  ];
}

function onLargest() {
  const edges = largest(made.map(({ community }) => community.edges));
  const runs = made.filter((run) => isWhole(run) && run.community.edges === edges);
  const measuresOf = (solver, variant) =>
    runs.find((run) => run.solver === solver && run.variant === variant).result.measures;
  const { iterations, processSeconds, steps, peakBytes } = measuresOf('cbc', 'ref');
  const minutes = (seconds) => Math.round(seconds / 60);
  return [
    `${iterations} iterations, ${minutes(processSeconds)} minutes and ${(peakBytes / 1e9).toFixed(1)} GB`,
    `one MIP took ${minutes(steps.select.processSeconds)}`,
    ...onEach((solver) => `${figure(measuresOf(solver, 'dual').processSeconds)} s on ${SOLVERS[solver]}`),
  ];
}

function onFormulations() {
  const mips = calls.filter(({ call, variant }) => call.step === 'select' && !variant.includes('relaxed'));
  const atRoot = mips.filter(({ status, measures }) => status === 'solved' && measures.nodes <= 1);
  const lpShares = onEach((solver) => stepShares(contenderOf(tuned, solver, 'ref')).shares[2]);
  return [
    `${grouped(atRoot.length)} of ${grouped(mips.length)} ended at the root`,
    `LP takes ${marked(span(lpShares, percent), { estimated: true })}`,
    ...['3 over 4', '2 over 7', '7 over 4'].map((pair) => `${pair} is ${ratioOn(stock, 'scip', pair.split(' over '))}`),
    ...['highs', 'cbc'].map((solver) => `${ratioOn(stock, solver, ['1', '3'])} on ${SOLVERS[solver]}`),
  ];
}

function onClaims() {
  const { claims: byIteration } = findingsOn(onTrack('tuned').map(perIteration));
  const inEach = (claim) => [tuned.claims, byIteration, all.paper.claims].map((own) => rangeOf(evidenceOf(own, claim)));
  const [kinds, powers] = ['The kinds keep', 'Time is'].map(inEach);
  const [gurobi, mosek] = evidenceOf(all.paper.claims, 'start').map((estimate) => interval(estimate));
  return [
    `oversupply takes ${rangeOf(evidenceOf(tuned.claims, 'The kind of', 1))} times`,
    `${kinds[0]} of balanced's time, or ${kinds[1]} per iteration; the paper's times give ${kinds[2]}`,
    `power ${powers[0]}, or ${powers[1]} per iteration; in the paper, ${powers[2]}`,
    `${gurobi} on Gurobi and ${mosek} on MOSEK`,
  ];
}

function onTrust() {
  const { mipCalls, repairs, retries, retriedCalls, states } = all.tally;
  const agreements = agreementsOf(tuned.contenders).filter(({ users }) => users === undefined);
  const each = (key) => agreements.map((agreement) => agreement[key]);
  const machines = parse(readFileSync(join(root, 'data', 'comparison', 'machines.csv')), { columns: true });
  const asInPaper = made.filter(({ numerics }) => numerics === 'paper');
  const repairsOf = ({ result }) => result.measures.repairs;
  const sizesOf = (runs) =>
    distinct(runs.map(({ community: { kind, users, torrents } }) => [kind, users, torrents].join())).length;
  // A step 6 whose start reached a limit has that status too, but was not tried.
  const limited = results.read.measurements.filter(({ status, wallSeconds }) => status === 'timeout' && wallSeconds);
  const drift = span(
    machines.map(({ seconds }) => Number(seconds)),
    factor,
  );
  return [
    `${grouped(made.filter(isWhole).length)} whole runs and ${grouped(calls.length)} sampled calls`,
    `${states.wrong || 'none'} was wrong and ${states.failed + states['out-of-memory'] || 'none'} failed`,
    `${limited.length || 'none'} reached a limit`,
    `replaced ${repairs} of ${grouped(mipCalls)} MIP answers`,
    `${asInPaper.length} runs with the paper's numerics needed ${sum(asInPaper.map(repairsOf)) || 'no'} repair`,
    `${retriedCalls} sampled calls needed a second try`,
    `${grouped(retries)} in whole runs`,
    `median error is ${span(each('medianError'), percent)}`,
    `at worst ${percent(largest(each('largestError')))}; ${sum(each('covered'))} of ${sum(each('intervals'))} intervals`,
    `took ${drift} s`,
    `${sizesOf(made.filter(({ tuning }) => tuning === 'stock'))} smallest of their`,
    `whole on ${sizesOf(made.filter((run) => isWhole(run) && run.variant === 'ref'))}`,
    `${grouped(states.missing)} planned runs`,
  ];
}

/** How the rows of `reproduce`'s table begin. Their ratios are of its smaller samples, which only a run of it draws. */
function reproduced() {
  const { runs } = partOf(results);
  const { ratios } = agreementOf({ ...results, entries: runs }, runs);
  return ratios.map(({ name, communities }) => `${name} ${communities}`);
}

const cbcOverHighs = ({ tracks }) => tracks[0].rows.slice(0, 2).map(({ ratios }) => ratioText(ratios[0]));

/**
 * The figures that the pages should give outside their generated blocks, and do not. A short one comes with the words
 * around it, or an equal figure elsewhere on the page would pass for it.
 */
export function staleFigures() {
  const quoted = {
    'README.md': [...reproduced(), ...[stock, tuned].flatMap(cbcOverHighs)],
    'docs/findings.md': [onSolvers, onLargest, onFormulations, onClaims, onTrust].flatMap((of) => of()),
  };
  return Object.entries(quoted).flatMap(([page, figures]) => {
    const text = readFileSync(join(root, page), 'utf8').replace(BLOCK, '').replace(/\s+/g, ' ');
    return figures.filter((each) => !text.includes(each)).map((each) => `${page}: ${each}`);
  });
}

if (process.argv[1] === import.meta.filename) {
  for (const { file, text } of await generatedFiles()) writeFileSync(file, text);
  const stale = staleFigures();
  if (stale.length > 0) {
    console.error(`The prose lacks these figures, so revise it:\n${stale.join('\n')}`);
    process.exitCode = 1;
  }
}
