// A batch's work, in a process of its own. For a whole run it is started in the run's folder, and leaves its report
// there. Started with a channel, it makes one call after another.
import { readFileSync } from 'node:fs';
import { getEachMessage, sendMessage } from 'execa';
import { folderBytes, HUGE_FOLDER_BYTES } from '../run/pairing.js';
import { shuffling } from '../run/shuffled.js';
import { runSetup } from '../run/solve.js';
import { buildGraph, type Graph } from '../community/graph.js';
import type { Community } from '../community/types.js';
import { describeError, isDiskFull } from '../support/errors.js';
import { writeAtomically } from '../support/files.js';
import { measuresOf } from './measures.js';
import { type Replayer, replayer } from './sampling/replayer.js';
import { type CallOrder, DISK_FULL, ORDER_FILE, REPORT_FILE, type WorkOrder, type WorkReport } from './types.js';

function graphOf({ communityFile }: WorkOrder): Graph {
  return buildGraph(JSON.parse(readFileSync(communityFile, 'utf8')) as Community);
}

function withinMemory(report: WorkReport, { setup: { memoryLimit = Infinity } }: WorkOrder): WorkReport {
  const { measures } = report;
  if (!measures || measures.peakBytes <= memoryLimit * 2 ** 20) return report;
  return { status: 'out-of-memory', message: `the memory limit of ${memoryLimit} MiB was passed`, measures };
}

async function makeRun(): Promise<void> {
  const order = JSON.parse(readFileSync(ORDER_FILE, 'utf8')) as WorkOrder;
  const { name, setup, keep, also, shuffle } = order;
  const graph = graphOf(order);
  // What went wrong may lie in any iteration, so all are kept until the answer is checked, if there is room.
  const meanwhile = folderBytes(graph, setup) > HUGE_FOLDER_BYTES ? 'last' : 'all';
  const record = await runSetup(graph, setup, {
    name,
    folder: process.cwd(),
    keep: keep === 'failed' ? meanwhile : keep,
    also,
    callSolver: shuffle === undefined ? undefined : shuffling(shuffle),
  });
  const status = record.status as WorkReport['status'];
  const report = withinMemory({ status, message: record.message, measures: measuresOf(record) }, order);
  writeAtomically(REPORT_FILE, JSON.stringify(report));
}

async function makeCalls(): Promise<void> {
  let replay: Replayer | undefined;
  for await (const message of getEachMessage()) {
    const order = message as CallOrder;
    replay ??= replayer(graphOf(order), order);
    await sendMessage(withinMemory(await replay(order), order));
  }
}

try {
  await (process.send ? makeCalls() : makeRun());
} catch (error) {
  console.error(describeError(error));
  process.exitCode = isDiskFull(error) ? DISK_FULL : 1;
}
