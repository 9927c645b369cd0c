// One run of a batch, as a process of its own. It is started in the run's folder, and leaves its report there.
import { readFileSync } from 'node:fs';
import { folderBytes, HUGE_FOLDER_BYTES } from '../run/pairing.js';
import { runSetup } from '../run/solve.js';
import { buildGraph } from '../community/graph.js';
import type { Community } from '../community/types.js';
import { describeError, isDiskFull } from '../support/errors.js';
import { writeAtomically } from '../support/files.js';
import { measuresOf } from './measures.js';
import { DISK_FULL, ORDER_FILE, REPORT_FILE, type WorkOrder, type WorkReport } from './types.js';

try {
  const { communityFile, name, setup, keep, also } = JSON.parse(readFileSync(ORDER_FILE, 'utf8')) as WorkOrder;
  const graph = buildGraph(JSON.parse(readFileSync(communityFile, 'utf8')) as Community);
  // What went wrong may lie in any iteration, so all are kept until the answer is checked, if there is room.
  const meanwhile = folderBytes(graph, setup) > HUGE_FOLDER_BYTES ? 'last' : 'all';
  const record = await runSetup(graph, setup, {
    name,
    folder: process.cwd(),
    keep: keep === 'failed' ? meanwhile : keep,
    also,
  });
  const measures = measuresOf(record);
  const report: WorkReport =
    measures.peakBytes > (setup.memoryLimit ?? Infinity) * 2 ** 20
      ? { status: 'out-of-memory', message: `the memory limit of ${setup.memoryLimit} MiB was passed`, measures }
      : { status: record.status as WorkReport['status'], message: record.message, measures };
  writeAtomically(REPORT_FILE, JSON.stringify(report));
} catch (error) {
  console.error(describeError(error));
  process.exitCode = isDiskFull(error) ? DISK_FULL : 1;
}
