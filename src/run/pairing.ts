import { totalmem } from 'node:os';
import type { Graph } from '../community/graph.js';
import { type Format, INDICATOR_FORMATS } from '../formats/kinds.js';
import { BUILT_IN } from '../formulation/catalogue.js';
import { MOST_COLUMNS } from '../formulation/flows.js';
import { modelSize } from '../formulation/size.js';
import {
  additionsTo,
  asksFor,
  hasHook,
  linearisationsOf,
  needsBilinear,
  type Variant,
} from '../formulation/variants.js';
import type { SolverConfig } from '../solvers/config.js';
import { entryOf, findSolver, installHint, isFound, type Missing } from '../solvers/find.js';
import type { Capabilities, Solver, SolverEntry } from '../solvers/types.js';
import { isTooOld, nameWithVersion, versionNote } from '../solvers/versions.js';
import { InputError } from '../support/errors.js';
import { byteSize, counted, grouped } from '../support/words.js';
import { type Keep, type Parts, partsOf, type Setup } from './settings.js';

/** On step 1, the leanest solver takes about this for each column. */
const BYTES_PER_COLUMN = 500;
/** In the embedded solver's 2 GiB, step 1 fits with 1.65 million columns, and not with 1.97 million. */
const WASM_COLUMNS = 1_700_000;
const SLOW_COLUMNS = 100_000;
export const HUGE_FOLDER_BYTES = 2 ** 30;

/** Why a solver cannot take a variant, with the alternatives. */
export function refusalOf(solver: SolverEntry & Pick<Solver, 'lacks'>, variant?: Variant): string | undefined {
  if (!variant) return undefined;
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

/** The named solver or, for `auto`, the first that is there and takes the variant. Without one, any will do. */
export async function chooseSolver(
  config: SolverConfig,
  name: string,
  variant?: Variant,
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
    variant && needsBilinear(variant) && linearVariants(variant)
      ? `\nVariant ${variant.name} is bilinear; ${linearVariants(variant)} runs on every solver.`
      : '';
  throw new InputError(absent.join('\n') + advice);
}

function smallerThan({ size }: Parts['flowModel']): Parts['flowModel'][] {
  return BUILT_IN.flowModels.filter((each) => size === 'edges' && each.size === 'members');
}

/** Why a model is too large for memory, with the alternatives. */
export function oversizeOf(
  graph: Graph,
  { flowModel }: Pick<Parts, 'flowModel'>,
  solver?: SolverEntry,
): string | undefined {
  const { columns } = modelSize(graph, flowModel);
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const smaller = smallerThan(flowModel).map(
    (each) => `--flows ${each.name} (${counted(modelSize(graph, each).columns, 'column')}) or `,
  );
  const ways = `${smaller.join('')}\`fairswarm exact\`, which needs no model`;
  if (columns * BYTES_PER_COLUMN > memory || columns > MOST_COLUMNS) {
    return `a model of ${grouped(columns)} columns is too large: the limit is 20 million, and ${BYTES_PER_COLUMN} bytes of this machine's ${byteSize(memory)} for each; use ${ways}`;
  }
  if (solver?.adapter !== 'highs-wasm' || columns <= WASM_COLUMNS) return undefined;
  return `a model of ${grouped(columns)} columns is too large for the 2 GiB of ${solver.name}; use a native solver, ${ways}`;
}

/** About what a run's folder takes when it keeps everything: the paper's loop fixes a user or so per iteration. */
export function folderBytes(graph: Graph, setup: Setup): number {
  const { variant, flowModel } = partsOf(setup);
  const levels = new Set(graph.sessionUser).size * (hasHook(variant, 'stuck') ? 1 : 3);
  const calls = { bottlenecks: 5, levels, sessions: levels + graph.sessionUser.length }[variant.method.calls];
  return modelSize(graph, flowModel).fileBytes * calls;
}

export function folderWarning(bytes: number): string {
  return `The run folder may grow to ${byteSize(bytes)}; --keep last or --keep none avoids that.`;
}

/** The warnings to give before the run begins. */
export function warningsFor(graph: Graph, setup: Setup, keep: Keep, formats: number): string[] {
  const { solver } = setup;
  const { variant, flowModel } = partsOf(setup);
  const { columns } = modelSize(graph, flowModel);
  const bytes = folderBytes(graph, setup) * formats;
  const warnings: string[] = [];
  const note = isTooOld(solver) && versionNote(solver);
  if (note) warnings.push(note);
  if (solver.untuned) warnings.push(solver.untuned);
  if (solver.neverRun)
    warnings.push(
      `The entry ${solver.name} was written without the solver at hand; try \`fairswarm solvers check ${solver.name}\`.`,
    );
  const fewerCalls = BUILT_IN.methods.filter(({ calls }) => calls === 'bottlenecks' && calls !== variant.method.calls);
  const faster = [
    ...fewerCalls.map(({ name }) => `--variant ${name}`),
    ...smallerThan(flowModel).map(({ name }) => `--flows ${name}`),
  ];
  if (columns > SLOW_COLUMNS && faster.length > 0) {
    const ways = [
      ...faster,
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

/** For a solver that was found earlier or elsewhere: what it was, and how it differs here, if it does. */
export async function changeOfSolver(solver: Solver): Promise<string | undefined> {
  const found = await findSolver(solver);
  if (isFound(found) && found.version === solver.version && found.build === solver.build) return undefined;
  const here = 'reason' in found ? found.reason : `it is ${found.version} (build ${found.build})`;
  return `${nameWithVersion(solver)} (build ${solver.build}), but on this node ${here}`;
}
