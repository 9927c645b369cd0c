import { totalmem } from 'node:os';
import type { Graph } from '../community/graph.js';
import { type Format, INDICATOR_FORMATS } from '../formats/kinds.js';
import { modelSize } from '../formulation/size.js';
import {
  additionsTo,
  asksFor,
  type Flows,
  hasHook,
  linearisationsOf,
  needsBilinear,
  type Variant,
} from '../formulation/variants.js';
import type { SolverConfig } from '../solvers/config.js';
import { entryOf, findSolver, installHint, isFound, type Missing } from '../solvers/find.js';
import type { Capabilities, Solver, SolverEntry } from '../solvers/types.js';
import { isTooOld, versionNote } from '../solvers/versions.js';
import { InputError } from '../support/errors.js';
import { byteSize, counted, grouped } from '../support/words.js';
import { type Keep, type Setup, variantOf } from './settings.js';

/** On step 1, the leanest solver takes about this for each column. */
const BYTES_PER_COLUMN = 500;
/** In the embedded solver's 2 GiB, step 1 fits with 1.65 million columns, and not with 1.97 million. */
const WASM_COLUMNS = 1_700_000;
const SLOW_COLUMNS = 100_000;
export const HUGE_FOLDER_BYTES = 2 ** 30;

/** Why a solver cannot take a variant, with the alternatives. */
export function refusalOf(solver: SolverEntry & Pick<Solver, 'lacks'>, variant: Variant): string | undefined {
  const cannot = (rows: string, capability: keyof Capabilities): string =>
    `variant ${variant.name} has ${rows}, which ${solver.name} cannot take${reasonOf(solver, capability)}; use the solver scip`;
  if (asksFor(variant, 'indicator') && !solver.capabilities.indicator) return cannot('indicator rows', 'indicator');
  if (!needsBilinear(variant) || solver.capabilities.bilinear) return undefined;
  const linear = linearVariants(variant);
  return cannot('a bilinear row', 'bilinear') + (linear && `, or the linear variant ${linear}`);
}

/** Why a variant's models cannot be written in a format. */
export function formatRefusalFor(variant: Variant, format: Format): string | undefined {
  const part = variant.parts.find(({ asks }) => asks.includes('indicator'));
  if (!part || format === 'ampl' || INDICATOR_FORMATS.some((able) => able === format)) return undefined;
  return `the switch ${part.name} has indicator rows, which the format ${format} cannot hold; use ${INDICATOR_FORMATS.join(' or ')}`;
}

function reasonOf({ lacks }: Pick<Solver, 'lacks'>, capability: keyof Capabilities): string {
  return lacks?.[capability] ? ` (${lacks[capability]})` : '';
}

function linearVariants(variant: Variant): string {
  return linearisationsOf(variant)
    .map(({ name }) => `${variant.name}+${name}`)
    .join(' or ');
}

export function absenceOf(solver: Missing): string {
  return `solver ${solver.name} is not available: ${solver.reason}. To get it: ${installHint(solver)}`;
}

/** The named solver or, for `auto`, the first that is there and takes the variant. */
export async function chooseSolver(
  config: SolverConfig,
  name: string,
  variant: Variant,
  find = findSolver,
): Promise<Solver> {
  const entries = (name === 'auto' ? config.auto : [name]).map((each) => entryOf(config, each));
  const able = entries.filter((entry) => !refusalOf(entry, variant));
  if (able.length === 0)
    throw new InputError(
      entries.length > 0 ? refusalOf(entries[0], variant) : 'the list "auto" of the solver configuration is empty',
    );
  const absent: string[] = [];
  for (const entry of able) {
    const solver = await find(entry);
    // The program that was found may take less than its entry says.
    const refusal = isFound(solver) ? refusalOf(solver, variant) : absenceOf(solver);
    if (refusal) absent.push(refusal);
    else if (isFound(solver)) return solver;
  }
  const advice =
    needsBilinear(variant) && linearVariants(variant)
      ? `\nVariant ${variant.name} is bilinear; ${linearVariants(variant)} runs on every solver.`
      : '';
  throw new InputError(absent.join('\n') + advice);
}

/** Why a model is too large for memory, with the alternatives. */
export function oversizeOf(graph: Graph, flows: Flows, solver?: SolverEntry): string | undefined {
  const { columns } = modelSize(graph, flows);
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const smaller =
    flows === 'edges' ? `--flows swarms (${counted(modelSize(graph, 'swarms').columns, 'column')}) or ` : '';
  const ways = `${smaller}\`fairswarm exact\`, which needs no model`;
  if (columns * BYTES_PER_COLUMN > memory || columns > 2e7) {
    return `a model of ${grouped(columns)} columns is too large: the limit is 20 million, and ${BYTES_PER_COLUMN} bytes of this machine's ${byteSize(memory)} for each; use ${ways}`;
  }
  if (solver?.adapter !== 'highs-wasm' || columns <= WASM_COLUMNS) return undefined;
  return `a model of ${grouped(columns)} columns is too large for the 2 GiB of ${solver.name}; use a native solver, ${ways}`;
}

/** About what a run's folder takes when it keeps everything: the paper's loop fixes a user or so per iteration. */
export function folderBytes(graph: Graph, setup: Setup): number {
  const variant = variantOf(setup);
  const iterations = variant.dual ? 5 : new Set(graph.sessionUser).size;
  return modelSize(graph, setup.flows).fileBytes * iterations * (variant.dual || hasHook(variant, 'stuck') ? 1 : 3);
}

export function folderWarning(bytes: number): string {
  return `The run folder may grow to ${byteSize(bytes)}; --keep last or --keep none avoids that.`;
}

/** The warnings to give before the run begins. */
export function warningsFor(graph: Graph, setup: Setup, keep: Keep, formats: number): string[] {
  const { solver, flows } = setup;
  const variant = variantOf(setup);
  const { columns } = modelSize(graph, flows);
  const bytes = folderBytes(graph, setup) * formats;
  const warnings: string[] = [];
  const note = isTooOld(solver) && versionNote(solver);
  if (note) warnings.push(note);
  if (solver.neverRun)
    warnings.push(
      `The entry ${solver.name} was written without the solver at hand; try \`fairswarm solvers check ${solver.name}\`.`,
    );
  if (columns > SLOW_COLUMNS && (flows === 'edges' || !variant.dual)) {
    const ways = [
      '--variant dual',
      flows === 'edges' && '--flows swarms',
      ...additionsTo(variant).map(({ asks, name }) => asks.includes('basis') && `--variant ${variant.name}+${name}`),
    ];
    warnings.push(
      `Each model has ${grouped(columns)} columns, so this run will be slow. Faster: \`fairswarm exact\`, ${ways.filter(Boolean).join(', ')}.`,
    );
  }
  if (keep === 'all' && bytes > HUGE_FOLDER_BYTES) warnings.push(folderWarning(bytes));
  for (const { name, asks } of variant.parts) {
    for (const lacking of asks.filter((capability) => !solver.capabilities[capability]))
      warnings.push(
        `${solver.name} reads no ${lacking}${reasonOf(solver, lacking)}, so the switch ${name} has no effect here.`,
      );
  }
  return warnings;
}
