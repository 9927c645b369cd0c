import { accessSync, closeSync, constants, existsSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { KINDS } from '../community/generate.js';
import { type LoadedCommunity, loadCommunities } from '../experiment/communities.js';
import { parseVariant } from '../formulation/variants.js';
import { chooseSolver, refusalOf } from '../run/pairing.js';
import { completeSettings } from '../run/settings.js';
import { configSchema, ownConfigFile, packagedConfigFile } from '../solvers/config.js';
import { entryOf, splitName } from '../solvers/find.js';
import { WIDE } from '../solvers/options.js';
import type { CallKind, Solver, SolverOptions } from '../solvers/types.js';
import { sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { readInput } from '../support/input.js';
import { jsonText, parseJson } from '../support/json.js';
import { checkOutputs } from '../support/outputs.js';
import { packagePath } from '../support/package.js';
import { validate } from '../support/schema.js';
import { atRootOnly, type Candidate, describeOptions, readCandidates } from './candidates.js';
import { type Course, KIND_PLANS } from './courses.js';
import { describeRatio } from './ratio.js';
import { now } from './round.js';
import { check, confirm, heats, type Runner, type Stage, type Trial } from './stages.js';
import { type RaceOptions, type Venue, venueOf } from './venue.js';

export interface TuneOptions extends RaceOptions {
  /** The solver configuration to write. */
  out: string;
  /** A file of further candidates. */
  candidates?: string;
}

interface KindOutcome {
  /** Stock is the one without options. */
  candidates: Runner[];
  /** Of the last finalist. */
  checks: (Course & Trial)[];
  confirmation?: Trial;
}

export interface TuningOutcome {
  solver: Pick<Solver, 'name' | 'version' | 'build'>;
  budget: number;
  seconds: number;
  /** A kind that is not here stays stock. */
  options: Partial<Record<CallKind, SolverOptions>>;
  kinds: Partial<Record<CallKind, KindOutcome>>;
}

/** Shares of a kind's time: for the heats, for each check, and the least that is kept for the confirmation. */
const SHARES = { heats: 0.45, check: 0.02, confirmation: 0.2 };

/** Races candidate options for each kind of call, and writes a solver configuration with the confirmed winners. */
export async function tune(name: string, options: TuneOptions): Promise<TuningOutcome> {
  const { on = packagePath('data', 'tuning', 'tune.json'), budget = 1200, out, onProgress } = options;
  const began = now();
  const venue = await venueOf(on, options);
  const files = [packagePath('data', 'tuning', 'candidates.json'), options.candidates ?? []].flat();
  checkOutputs([...venue.inputs, ...files], { named: [out] });
  const solver = await chooseSolver(venue.config, name);
  const entry = await ownEntry(venue, solver);
  const listed = (await Promise.all(files.map((file) => readCandidates(file, solver)))).flat();
  if (listed.length === 0) throw new InputError(`there are no candidates for ${name}; list some with --candidates`);
  const pools = await poolsOf(venue, on);
  requireWritable(out);

  const { version, build } = solver;
  const outcome: TuningOutcome = {
    solver: { name: solver.name, version, build },
    budget,
    seconds: 0,
    options: {},
    kinds: {},
  };
  const candidatesOf = (kind: CallKind): Candidate[] => {
    // What the user's entry sets outranks any tuning.
    const fixed = { ...entry.options, ...(kind === 'mip' ? entry.mipOptions : entry.lpOptions) };
    return listed
      .filter((each) => each.kinds.includes(kind) && !Object.keys(each.options).some((key) => key in fixed))
      .map((each) => (kind === 'mip' ? atRootOnly(each, solver) : each));
  };
  const plans = KIND_PLANS.filter(({ kind, needs, leastEdges }) => {
    const { seen, unseen } = pools(leastEdges);
    return (
      (!needs || solver.capabilities[needs]) && [candidatesOf(kind), seen, unseen].every(({ length }) => length > 0)
    );
  });
  for (const [i, plan] of plans.entries()) {
    const { kind, share } = plan;
    const seconds = ((began + budget - now()) * share) / sum(plans.slice(i).map((each) => each.share));
    const stage: Stage = {
      venue,
      deadline: now() + seconds,
      tell: (message) => onProgress?.(`${kind}: ${message}`),
      setupOf(own, { variant, flows }) {
        // The options for wide LPs are tried on all, so that small communities can show their faults.
        const tried = { ...outcome.options, [kind]: own, ...(kind === 'wide' && { lp: own }) };
        return completeSettings({ variant, flows }, { ...solver, tuned: { version, options: tried } });
      },
    };
    const also = plan.also.filter(({ variant }) => !refusalOf(solver, parseVariant(variant)));
    const found = await tuneKind(stage, { ...plan, also }, candidatesOf(kind), pools(plan.leastEdges));
    const winner = found.candidates.find(({ fate }) => fate === 'winner')?.options ?? {};
    if (Object.keys(winner).length > 0) outcome.options[kind] = winner;
    outcome.kinds[kind] = found;
    stage.tell(`takes ${describeOptions(winner)}`);
  }
  const tuned = { version, options: outcome.options };
  writeText(out, jsonText({ version: 1, solvers: { [splitName(solver.name).base]: { ...entry, tuned } } }));
  return { ...outcome, seconds: now() - began };
}

/** Each goes from small to large. Only the confirmation gets `unseen`. */
type Pools = Record<'seen' | 'unseen' | 'small' | 'nearlyWide' | 'runs', LoadedCommunity[]>;

/** Only communities of `leastEdges` or more are timed: on smaller ones, the best for a large LP can drop out early. */
async function poolsOf({ communities }: Venue, file: string): Promise<(leastEdges?: number) => Pools> {
  if (communities.size < 2)
    throw new InputError(`${file}: tuning needs two communities or more, as half are kept to confirm it`);
  const sorted = [...communities.keys()].sort((a, b) => a.info.edges - b.info.edges);
  const halves = [0, 1].map((half) => sorted.filter((_, i) => i % 2 === half));
  const [tiny] = await loadCommunities(
    [[{ kind: [...KINDS], users: [20, 40], torrents: [10], seed: [1001] }]],
    '',
    {},
    [],
  );
  return (leastEdges = 0) => {
    const [seen, unseen] = halves.map((half) => half.filter(({ info }) => info.edges >= leastEdges));
    const narrow = seen.filter(({ info }) => info.edges < WIDE);
    const third = ({ length }: LoadedCommunity[]): number => Math.ceil(length / 3);
    const [small, nearlyWide] = [seen.slice(0, third(seen)), narrow.slice(-third(narrow))];
    return { seen, unseen, small, nearlyWide, runs: [...tiny, halves[0][0]] };
  };
}

async function tuneKind(
  stage: Stage,
  plan: (typeof KIND_PLANS)[number],
  listed: Candidate[],
  pools: Pools,
): Promise<KindOutcome> {
  const seconds = stage.deadline - now();
  const runners = [{ options: {}, description: 'Stock' }, ...listed].map(({ options, description }): Runner => ({
    options,
    description,
    rounds: 0,
    edges: 0,
    behind: 1,
  }));
  const [stock] = runners;
  const ranked = await heats({ ...stage, deadline: now() + SHARES.heats * seconds }, runners, plan.courses, pools.seen);
  const outcome: KindOutcome = { candidates: runners, checks: [] };
  const checking = { ...stage, deadline: stage.deadline - SHARES.confirmation * seconds };
  // Where a kind has no small communities, timing its own courses again would only take the confirmation's time.
  const courses = [...plan.untimed, ...plan.also, ...(plan.leastEdges ? [] : plan.courses)];

  // A leader caps the others' times. If it is then rejected, being behind stock says little about them.
  const finalists = ranked[0] === stock ? [] : ranked.filter((runner) => runner !== stock);
  // The best that passes its checks gets the only confirmation, so that trying many cannot win one by chance.
  for (const finalist of finalists) {
    if (now() >= checking.deadline) break;
    outcome.checks = [];
    for (const course of courses) {
      const pool = course.only === 'run' ? pools.runs : course.nearlyWide ? pools.nearlyWide : pools.small;
      if (pool.length === 0) continue;
      const trial = await check(checking, finalist.options, course, pool, SHARES.check * seconds);
      outcome.checks.push({ ...course, ...trial });
      if (!trial.objection) continue;
      const where = `variant ${course.variant}${course.flows ? ` on ${course.flows}` : ''}`;
      [finalist.fate, finalist.reason] = ['rejected', `with ${where}, ${trial.objection}`];
      break;
    }
    stage.tell(`${describeOptions(finalist.options)}: ${finalist.reason ?? 'it passes the checks'}`);
    if (finalist.fate) continue;
    const trial = (outcome.confirmation = await confirm(stage, finalist.options, plan.courses, pools.unseen));
    [finalist.fate, finalist.reason] = [trial.objection ? 'unconfirmed' : 'winner', trial.objection];
    stage.tell(`on unseen communities it takes ${describeRatio(trial)} of stock's time`);
    break;
  }
  if (!runners.some(({ fate }) => fate === 'winner')) stock.fate = 'winner';
  for (const runner of runners) runner.fate ??= 'beaten';
  return outcome;
}

type OwnEntry = ReturnType<typeof configSchema.parse>['solvers'][string];

/** The written file takes the place of the user's configuration, so it keeps what that says of the solver. */
async function ownEntry({ solverConfig = ownConfigFile(), config }: Venue, solver: Solver): Promise<OwnEntry> {
  if (!solverConfig || solverConfig === packagedConfigFile()) return {};
  const [input, name] = [await readInput(solverConfig), splitName(solver.name).base];
  const entry: OwnEntry = validate(configSchema, parseJson(input), input.source).solvers[name] ?? {};
  return { ...entry, command: entry.command && entryOf(config, name).command };
}

/** So that a long race is not run in vain. */
function requireWritable(file: string): void {
  if (existsSync(file)) return closeSync(openSync(file, 'r+'));
  mkdirSync(dirname(file), { recursive: true });
  accessSync(dirname(file), constants.W_OK);
}
