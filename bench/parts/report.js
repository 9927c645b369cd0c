import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fairswarm, figure, row } from '../measure.js';

const PUBLISHED = join(import.meta.dirname, '..', '..', 'data', 'comparison');

/** The published runs and calls again under other seeds, so that each copy has communities of its own. */
export function writeCopies(folder, copies) {
  mkdirSync(folder, { recursive: true });
  for (const file of ['results.jsonl', 'calls.jsonl']) {
    const [head, ...lines] = readFileSync(join(PUBLISHED, file), 'utf8').trimEnd().split('\n');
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
  const { seconds, megabytes } = await fairswarm(['report', 'tenfold', '--out', 'tenfold-report']);
  row(
    '`report` on ten times the published results',
    `${figure(seconds)} s, ${figure(megabytes)} MB`,
    'under 600 MB',
    megabytes < 600,
  );
}
