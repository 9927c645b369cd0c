// Step 6 has no room: φ_k is the very edge of its feasible set, so rounding decides whether a solver finds the optimum.
// The numerics `tight` make room in two ways, after all switches have run. See docs/algorithm.md.
import { lowerAt, numberAt, withOffsets } from '../model/blocks.js';
import type { Model, Note, Rows } from '../model/types.js';
import type { Problem, State } from './problem.js';
import type { AmplForm } from './switch.js';

/** The share of themselves by which step 6's rates come down, since φ_k may have been rounded past the edge. */
const EASING = 1e-12;
const EASED_ROWS = ['least', 'rises', 'fixed'];
/**
 * A solver may miss the divided row by its tolerance, 1e-7 at the loosest, and so the floor by that times the divisor.
 * This keeps the product near a tenth of τ, where no stuck session can pass for one that rises.
 */
const MAX_DIVISOR_PER_TAU = 1e6;

export interface Conditioning {
  /** Of the row `total`. A power of two, so that dividing changes no digit. */
  divisor: number;
  easing: number;
}

export function conditioningOf({ numerics, graph, tau }: Problem): Conditioning {
  if (numerics === 'paper') return { divisor: 1, easing: 0 };
  const wanted = Math.max(1, Math.min(graph.sessionUser.length, tau * MAX_DIVISOR_PER_TAU));
  return { divisor: 2 ** Math.round(Math.log2(wanted)), easing: EASING };
}

/**
 * Eases step 6's right-hand sides, and divides its row `total`, whose sum is otherwise so large that a tolerance of 1e-9
 * is its last digits. That row is eased too, since a start's flows come down with the fixed rates.
 */
export function conditioned(model: Model, problem: Problem, { throughput = 0 }: State): Model {
  if (problem.numerics === 'paper') return model;
  const { divisor, easing } = conditioningOf(problem);
  const rows = model.rows.map((block) => {
    if (EASED_ROWS.includes(block.name)) return lowered(block, (rhs) => easing * Math.abs(rhs));
    if (block.name !== 'total') return block;
    const eased = lowered(block, () => easing * throughput);
    return multiplied(eased, 1 / divisor);
  });
  // A switch may state the rows `least` as bounds on the rates.
  const columns = model.columns.map((block) => {
    const { name, lower, count } = block;
    if (name !== 'f' || !lower) return block;
    return { ...block, lower: Float64Array.from({ length: count }, (_, i) => lowerAt(block, i) * (1 - easing)) };
  });
  return { ...model, columns, rows };
}

/** A switch may have turned a row round, and then a higher right-hand side eases it. */
function lowered(rows: Rows, amount: (rhs: number) => number): Rows {
  const sign = rows.sense === '<=' ? -1 : 1;
  return withRhs(rows, (rhs) => rhs - sign * amount(rhs));
}

function withRhs(rows: Rows, change: (rhs: number) => number): Rows {
  return { ...rows, rhs: Float64Array.from({ length: rows.count }, (_, row) => change(numberAt(rows.rhs, row))) };
}

function multiplied(rows: Rows, factor: number): Rows {
  const { value, products } = rows;
  const times = (coefficients: Float64Array): Float64Array => coefficients.map((each) => each * factor);
  return {
    ...withRhs(rows, (rhs) => rhs * factor),
    value: times(value),
    products: products && { ...products, value: times(products.value) },
  };
}

/** The line of step 6's header that says what was done. */
export function numericsNote(problem: Problem): Note {
  const { divisor, easing } = conditioningOf(problem);
  const eased = `right-hand sides are eased by ${easing}: of themselves in least, rises and fixed, of sigma in total`;
  const done = easing ? `total is divided by ${divisor}; ${eased}` : 'no row is scaled or eased';
  return ['numerics', `${problem.numerics} (${done})`];
}

/** What a model's header says that its row `total` was divided by. */
export function divisorOf({ notes }: Model): number {
  const text = notes.find(([label]) => label === 'numerics')?.[1] ?? '';
  return Number(/total is divided by (\d+)/.exec(text)?.[1] ?? 1);
}

/** A model that was read from a file, and its duals, with the row `total` as the paper has it. */
export function withUnscaledTotal<Solved extends { model: Model; duals?: Float64Array }>(solved: Solved): Solved {
  const { model } = solved;
  const divisor = divisorOf(model);
  if (divisor === 1) return solved;
  const duals = solved.duals?.slice();
  const rows = withOffsets(model.rows).map(([block, first]) => {
    if (block.name !== 'total') return block;
    for (let row = first; duals && row < first + block.count; row++) duals[row] /= divisor;
    return multiplied(block, divisor);
  });
  return { ...solved, model: { ...model, rows }, duals };
}

/** The same treatment for a switch's AMPL statements, by the parameters `divisor` and `easing` of model.mod.hbs. */
export function conditionedAmpl(form: AmplForm): AmplForm {
  const statement = /((?:subject\s+to|s\.t\.)\s+(total|least|rises)\b\s*(?:\{[^}]*\})?\s*:(?:\s|#.*)*)([^;]*);/g;
  const mod = form.mod.replace(statement, (whole, head: string, name: string, body: string) => {
    if (name !== 'total') return `${head}${body.replace(/\bphi_k\b/g, '(1 - easing) * phi_k')};`;
    const [, left, sense, right] = /^(.*?)\s*([<>]=)\s*([^<>]*)$/s.exec(body.replace(/#.*/g, '')) ?? [];
    if (!sense || body.includes('==>')) return whole;
    return `${head}(${left}) / divisor\n  ${sense} (${right} ${sense === '>=' ? '-' : '+'} easing * sigma) / divisor;`;
  });
  return { ...form, mod };
}
