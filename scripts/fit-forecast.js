// Fits the curves behind `batch --dry-run` to archives or batches' folders, and writes them to data/forecast.json:
//   node scripts/fit-forecast.js data/comparison data/tuning [DIR...]
// A curve for which they have too few communities stays as it is.
// A curve's `error` is the factor by which it misses the communities that it was fitted to.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CURVES_FILE, figuresOf, sizeOf, trackOf, valueAt } from '../dist/lib/experiment/curves.js';
import { conditionsOf } from '../dist/lib/experiment/host.js';
import { readResults } from '../dist/lib/experiment/results.js';
import { groupBy, largest, sum } from '../dist/lib/support/arrays.js';
import { aligned } from '../dist/lib/support/words.js';

/** Four coefficients need more communities than this. */
const LEAST_COMMUNITIES = 6;
const TWENTIETHS = Array.from({ length: 41 }, (_, i) => i);
/** Time grows at most with the square of the size. Steeper curves fit a little better, and run wild beyond the data. */
const TIME_POWERS = TWENTIETHS.flatMap((a) => TWENTIETHS.filter((b) => a + b <= 40).map((b) => [a / 20, b / 20]));

const isMemory = (what) => what.endsWith('-bytes');
const mean = (values) => sum(values) / values.length;
const short = (value, digits = 4) => Number(value.toPrecision(digits));
const groups = (items, keyOf) => [...groupBy(items, keyOf).values()];

/** A call that starts from a basis, or belongs to another method, costs something else than the loop's. */
const isTypical = ({ status, call, numerics = 'tight', variant, solverOptions = {}, ownSwitches = [] }) =>
  (status === 'solved' || (call && status === 'timeout')) &&
  numerics === 'tight' &&
  !/basis|dual|saturation/.test(variant) &&
  Object.keys(solverOptions).length + ownSwitches.length === 0;

/** One value for each community, so that each weighs the same: the mean time of a call, or the highest peak. */
function pointsOf(figures) {
  return groups(figures, ({ run }) => run.community.hash).map((own) => ({
    ...own[0],
    value: (isMemory(own[0].what) ? largest : mean)(own.map(({ value }) => value)),
  }));
}

/** Least squares on the relative errors, with a base of at least 0. */
function lineThrough(points, powers) {
  const u = points.map(({ value }) => 1 / value);
  const v = points.map(({ size, value }) => valueAt({ base: 0, scale: 1, powers }, size) / value);
  const dot = (a, b) => sum(a.map((each, i) => each * b[i]));
  const [uu, uv, vv] = [dot(u, u), dot(u, v), dot(v, v)];
  const base = Math.max(0, (sum(u) * vv - sum(v) * uv) / (uu * vv - uv * uv));
  return { base, scale: (sum(v) - base * uv) / vv, powers };
}

const missesOf = (curve, points) => points.map(({ size, value }) => Math.abs(Math.log(valueAt(curve, size) / value)));

function described({ base, scale, powers }, points, wide) {
  const [{ run, what, size }] = points;
  const misses = missesOf({ base, scale, powers }, points).sort((a, b) => a - b);
  const factor = (share) => short(Math.exp(misses[Math.round(share * (misses.length - 1))]), 3);
  return {
    ...{ ...trackOf(run), by: size.by, what, wide, base: short(base), scale: short(scale), powers },
    mostColumns: Math.round(largest(points.map(({ size }) => size.columns))),
    communities: points.length,
    error: { median: factor(0.5), worst: factor(1) },
  };
}

function stockCurve(figures) {
  const points = pointsOf(figures);
  if (points.length < LEAST_COMMUNITIES) return [];
  const lines = (isMemory(points[0].what) ? [[1, 0]] : TIME_POWERS).map((powers) => lineThrough(points, powers));
  const loss = (line) => sum(missesOf(line, points).map((miss) => miss ** 2));
  const best = lines.filter(({ scale }) => scale > 0).sort((a, b) => loss(a) - loss(b))[0];
  return best ? [described(best, points)] : [];
}

/**
 * Few communities cannot give a shape, so a tuned curve is stock's with one factor on the part that grows. A community
 * that has both tracks counts by their ratio, in which the machine's speed and the choice of variants cancel.
 */
function tunedCurve(figures, stockFigures, stock) {
  const twinOf = ({ run }) =>
    `${run.community.hash} ${run.flows} ${run.variant} ${run.call?.iteration} ${conditionsOf(run)}`;
  const twins = groupBy(stockFigures, twinOf);
  const points = groups(figures, ({ run }) => run.community.hash).map((own) => {
    const paired = own.filter((figure) => twins.has(twinOf(figure)));
    if (paired.length === 0) return pointsOf(own)[0];
    const [[tuned], [untuned]] = [paired, paired.flatMap((figure) => twins.get(twinOf(figure)))].map(pointsOf);
    return { ...tuned, value: (tuned.value / untuned.value) * valueAt(stock, tuned.size) };
  });
  // A ratio of sums lets the largest communities decide, as they do a batch's cost.
  const growth = (valueOf) => sum(points.map((point) => valueOf(point) - stock.base));
  const factor = growth(({ value }) => value) / growth(({ size }) => valueAt(stock, size));
  return factor > 0 ? [described({ ...stock, scale: factor * stock.scale }, points, points[0].size.wide)] : [];
}

export function fitCurves(results, known = []) {
  // A call's wall time may include the start of its worker.
  const figures = results.filter(isTypical).flatMap((run) =>
    figuresOf({ ...run, wallSeconds: run.measures?.seconds })
      .filter(([, value]) => value > 0)
      .map(([what, value]) => ({ run, what, value, size: sizeOf(run) })),
  );
  const kindOf = ({ solver, by, what }) => `${solver} ${by} ${what}`;
  const kinds = groupBy(figures, ({ run, size, what }) => kindOf({ ...trackOf(run), by: size.by, what }));
  const fitted = [...kinds].flatMap(([kind, own]) => {
    const [stock, tuned] = ['stock', 'tuned'].map((track) => own.filter(({ run }) => trackOf(run).tuning === track));
    const [curve = known.find((old) => kindOf(old) === kind && old.tuning === 'stock')] = stockCurve(stock);
    const widths = groups(tuned, ({ size }) => size.wide);
    return curve ? [curve, ...widths.flatMap((some) => tunedCurve(some, stock, curve))] : [];
  });
  const nameOf = (curve) => `${kindOf(curve)} ${curve.tuning} ${curve.wide}`;
  const newest = new Map([...known, ...fitted].map((curve) => [nameOf(curve), curve]));
  return [...newest.keys()].sort().map((name) => newest.get(name));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { measurements } = readResults(process.argv.slice(2), console.error).read;
  const curves = fitCurves(measurements, JSON.parse(readFileSync(CURVES_FILE, 'utf8')));
  writeFileSync(CURVES_FILE, `[\n${curves.map((curve) => JSON.stringify(curve)).join(',\n')}\n]\n`);
  const rows = curves.map(({ solver, tuning, by, wide, what, communities, mostColumns, error }) =>
    [solver, tuning, wide ? `${by}, wide` : by, what, communities, mostColumns, error.median, error.worst].map(String),
  );
  console.log(
    aligned([['solver', 'track', 'model', 'curve', 'communities', 'most columns', 'median error', 'worst'], ...rows]),
  );
}
