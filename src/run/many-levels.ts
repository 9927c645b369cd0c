import type { Graph } from '../community/graph.js';
import { exactRates } from '../exact/rates.js';
import { modelSize } from '../formulation/size.js';
import { counted, grouped } from '../support/words.js';
import { folderWarning, HUGE_FOLDER_BYTES } from './pairing.js';
import type { Progress } from './progress.js';
import { type Keep, partsOf, type Setup } from './settings.js';

/** The paper's networks all have fewer bottlenecks than this. */
const USUAL_CALLS = 10;
/** From here on, the fair rates cost no more than a call or two. */
const LARGE_COLUMNS = 50_000;
/** Calls times columns: about a minute on a native solver. */
const LONG_WORK = 3e6;

/**
 * For a method with a call for each bottleneck: about how many LPs it needs for the fair rates, and how many more if these miss the floor. One LP fixes any
 * number of sessions at their users' shares, but only one level at which uploaders run out; and under the floor, only one
 * level of any kind. The fair rates approximate those under the floor, which take far longer to find.
 */
export function bottleneckCalls(graph: Graph): { fair: number; floor: number } {
  const { rates, bottleneckLevels } = exactRates(graph, 'fair');
  return { fair: countLevels(bottleneckLevels), floor: countLevels(rates) };
}

export function countLevels(rates: ArrayLike<number>): number {
  return new Set(Array.from(rates, (rate) => rate.toPrecision(9))).size;
}

/**
 * Listens to a run of such a method, and warns once if it needs many LPs. Where LPs are quick it first lets the usual
 * few pass, so that an ordinary run pays nothing for the look ahead.
 */
export function watchLevels(
  graph: Graph,
  setup: Setup,
  keep: Keep,
  warn: (message: string) => void,
): (progress: Progress) => void {
  const { variant, flowModel } = partsOf(setup);
  if (variant.method.calls !== 'bottlenecks') return () => undefined;
  const { columns, fileBytes } = modelSize(graph, flowModel);
  let expected: ReturnType<typeof bottleneckCalls> | undefined;
  let [underFloor, warned] = [false, false];
  return ({ iteration, step }) => {
    // A step 4 follows step 2 only when the fair rates miss the floor.
    underFloor ||= step === 'throughput';
    if (warned || step !== 'level' || (columns < LARGE_COLUMNS && iteration <= USUAL_CALLS)) return;
    expected ??= bottleneckCalls(graph);
    const calls = underFloor ? expected.floor : expected.fair;
    if (calls <= USUAL_CALLS || calls * columns < LONG_WORK) return;
    warned = true;
    const cause = underFloor ? 'The floor binds' : 'Uploaders run out at many different levels';
    warn(
      `${cause}, so variant ${variant.method.name} needs about ${grouped(calls)} LPs of ${counted(columns, 'column')} each. ` +
        `\`fairswarm exact --objective ${setup.objective}\` is the tool for this community: the same rates, without a solver.`,
    );
    if (keep === 'all' && calls * fileBytes > HUGE_FOLDER_BYTES) warn(folderWarning(calls * fileBytes));
  };
}
