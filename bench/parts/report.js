import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fairswarm, figure, ROOT, row } from '../measure.js';

/** A fixture, so that the input stays the same when the published results grow. */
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

export default async function report() {
  writeCopies('tenfold', 10);
  const { seconds, megabytes } = await fairswarm(['report', 'tenfold', '--out', 'report']);
  row(
    '`report` on ten copies of `test/fixtures/v2/comparison`',
    `${figure(seconds)} s, ${figure(megabytes)} MB`,
    'under 600 MB',
    megabytes < 600,
  );
}
