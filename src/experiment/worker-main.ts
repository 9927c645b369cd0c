// The worker's side of the protocol in worker.ts: it answers each order with a report.
import { on } from 'node:events';
import { readFileSync } from 'node:fs';
import { buildGraph, type Graph } from '../community/graph.js';
import { parseStoredCommunity } from '../community/stored.js';
import { openCheckpoint } from '../run/checkpoint.js';
import { folderBytes, HUGE_FOLDER_BYTES } from '../run/pairing.js';
import { runSetup } from '../run/solve.js';
import { describeError, errorCode, isOutOfSpace } from '../support/errors.js';
import { failureOf, measuresOf } from './measures.js';
import { replayer } from './sampling/replayer.js';
import type { WorkOrder, WorkReport } from './worker.js';

function graphOf({ communityFile }: WorkOrder): Graph {
  return buildGraph(parseStoredCommunity(readFileSync(communityFile, 'utf8')));
}

async function makeRun(order: WorkOrder): Promise<WorkReport> {
  const { name, setup, folder, keep, also, shuffle } = order;
  const graph = graphOf(order);
  // A fault may lie in any iteration, so all are kept until the answer is checked, if there is room.
  const meanwhile = folderBytes(graph, setup) > HUGE_FOLDER_BYTES ? 'last' : 'all';
  const onWarning = (message: string): void => void process.send?.(message);
  const checkpoint = order.checkpoint && openCheckpoint(order.checkpoint.folder, { ...order.checkpoint, onWarning });
  const record = await runSetup(graph, setup, {
    name,
    folder,
    keep: keep === 'failed' ? meanwhile : keep,
    also,
    shuffle,
    checkpoint,
  });
  const failure = failureOf(record.steps, record.status === 'failed');
  // Where the guard stood in for step 6, the rates are right, but a batch is after the variant's time.
  const status = record.status === 'solved' && failure ? 'failed' : (record.status as WorkReport['status']);
  return { status, message: record.message, measures: measuresOf(record), failure, history: checkpoint?.history };
}

let makeCall: ReturnType<typeof replayer> | undefined;

async function make(order: WorkOrder): Promise<WorkReport> {
  const { call, setup } = order;
  const report = await (call ? (makeCall ??= replayer(graphOf(order), order))({ ...order, call }) : makeRun(order));
  const { measures, history } = report;
  if (!measures || measures.peakBytes <= (setup.memoryLimit ?? Infinity) * 2 ** 20) return report;
  return {
    status: 'out-of-memory',
    message: `the memory limit of ${setup.memoryLimit} MiB was passed`,
    measures,
    history,
  };
}

// Node ignores this signal, so that a write fails with its cause; but execa would raise it again while a solver runs.
process.on('SIGXFSZ', () => undefined);

for await (const [order] of on(process, 'message') as AsyncIterable<[WorkOrder]>) {
  const report = await make(order).catch((error: unknown): WorkReport => ({
    status: 'failed',
    message: describeError(error),
    writeError: isOutOfSpace(error) ? errorCode(error) : undefined,
  }));
  process.send?.(report);
}
