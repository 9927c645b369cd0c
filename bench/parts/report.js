import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fairswarm, figure, ROOT, row } from '../measure.js';
import { RELEASE } from '../release.js';

/** The results that the earlier release published, since both builds can read those. */
const STORED = join(ROOT, 'test', 'fixtures', 'v2', 'comparison');

/** The stored runs and calls again under other seeds, so that each copy has communities of its own. */
function writeCopies(folder, copies) {
  mkdirSync(folder, { recursive: true });
  for (const file of ['results.jsonl', 'calls.jsonl']) {
    const [head, ...lines] = readFileSync(join(STORED, file), 'utf8').trimEnd().split('\n');
    const all = Array.from({ length: copies }, (_, copy) =>
      lines.map((line) =>
        line
          .replace(/("(?:key|hash)":"(?:call-)?)../g, (_, start) => start + String(copy).padStart(2, '0'))
          .replace(/-s(\d+)"/, (_, seed) => `-s${10 * copy + Number(seed)}"`),
      ),
    );
    writeFileSync(join(folder, file), `${[head, ...all.flat()].join('\n')}\n`);
  }
}

export default async function report({ release }) {
  const { run, reason } = await release();
  writeCopies('tenfold', 10);
  const [ours, theirs] = [
    await fairswarm(['report', 'tenfold', '--out', 'ours']),
    await run?.(['report', 'tenfold', '--out', 'theirs']),
  ];
  const cost = ({ seconds, megabytes }) => `${figure(seconds)} s, ${figure(megabytes)} MB`;
  row(
    `\`report\` on ten times the results that ${RELEASE} published`,
    theirs ? `${cost(ours)} against ${cost(theirs)}; ${figure(theirs.seconds / ours.seconds)}×` : cost(ours),
    theirs ? `under 600 MB, no slower than ${RELEASE}` : `under 600 MB; time not compared: ${reason}`,
    ours.megabytes < 600 && ours.seconds <= (theirs?.seconds ?? Infinity),
  );
}
