// All that is known of the older formats of plans, results and archives. What is read passes through here before it is
// validated, so the rest of the code sees only today's shape, and a damaged file is still named as such.
import * as z from 'zod';
import { anonymous } from './anonymous.js';
import { hostId } from './host.js';
import { STORE_VERSION } from './types.js';

/** Version 2 kept an archive's calls apart. */
export const OLD_ARCHIVE_FILES = ['calls.jsonl'];

/** Version 1 did not store these. `numerics` and `solverBuild` came with version 3, and stay unknown before it. */
const FIRST_NUMBERS = { tau: 1e-3, epsilon: 1e-9 };
const FIRST_SETTINGS = { ...FIRST_NUMBERS, method: 1 };

const oldVersion = z.literal([1, 2, 3]);
const pairs = z.record(z.string(), z.tuple([z.number(), z.number()]));

const oldPlan = z.looseObject({
  version: oldVersion,
  cases: z.array(z.looseObject({ info: z.looseObject({}), setup: z.looseObject({}).optional() })),
});

const oldMeasures = z.looseObject({ steps: pairs, stepWork: pairs.optional(), solverFailures: z.number().optional() });

const oldResult = z.looseObject({
  version: oldVersion,
  key: z.string(),
  finished: z.string(),
  host: z.looseObject({ name: z.string() }),
  message: z.string().optional(),
  failure: z.looseObject({ said: z.string(), errorLine: z.string().optional() }).optional(),
  measures: oldMeasures.optional(),
});

export function upgradePlan(data: unknown): unknown {
  const plan = oldPlan.safeParse(data).data;
  if (!plan) return data;
  const cases = plan.cases.map((each) => ({
    ...each,
    info: upgradeListedRun(each.info),
    setup: each.setup && { ...FIRST_NUMBERS, ...each.setup },
  }));
  return { ...plan, version: STORE_VERSION, cases };
}

/** An archive's line for a run without a measurement has no version of its own. */
export function upgradeListedRun(run: object): object {
  return { ...FIRST_SETTINGS, ...run };
}

export function upgradeResult(data: unknown): unknown {
  const old = oldResult.safeParse(data).data;
  if (!old) return data;
  const { name, ...hardware } = old.host;
  // Versions 1 and 2 had no `kind`. Only version 2 stored estimates, whose calls its archives may lack.
  const kind = old.kind ?? (old.call ? 'call' : old.sample ? 'estimate' : 'run');
  // A run in which the guard stood in for a failed step 6 was stored as a success.
  const hasFailed = old.measures?.solverFailures && (old.status === 'solved' || old.status === 'estimated');
  const untold = old.failure ? undefined : 'step 6 failed; the release that made this run did not store why';
  return {
    ...FIRST_SETTINGS,
    ...anonymous(old, name),
    ...(hasFailed && { status: 'failed', ...(!old.message && { message: untold }) }),
    version: STORE_VERSION,
    kind,
    host: { id: idOf(name, old), ...hardware },
    measures: old.measures && upgradeMeasures(old.measures, kind === 'estimate'),
  };
}

/** Steps had pairs of numbers, and an estimate had zeros for the guard that it never ran. */
function upgradeMeasures({ steps, stepWork, ...totals }: z.infer<typeof oldMeasures>, isEstimate: boolean): object {
  const named = Object.entries(steps).map(([step, [processSeconds, solverSeconds]]): [string, object] => {
    const [simplexIterations, nodes] = stepWork?.[step] ?? [];
    return [step, { processSeconds, solverSeconds, simplexIterations, nodes }];
  });
  return {
    ...totals,
    ...(isEstimate && { guardSeconds: undefined, repairs: undefined }),
    steps: Object.fromEntries(named),
  };
}

const hostIds = new Map<string, string>();

/**
 * Hosts had their names. A hash of a name could be guessed, so the id comes from the first result that is read of that
 * host. It holds for all that this process reads, and the same sources give the same ids again.
 */
function idOf(name: string, { key, finished }: { key: string; finished: string }): string {
  const id = hostIds.get(name) ?? hostId(`${hostIds.size} ${key} ${finished}`);
  hostIds.set(name, id);
  return id;
}
