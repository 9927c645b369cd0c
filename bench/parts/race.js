// How soon `compare` finds a known difference, and that it finds none where there is none.
import { chmodSync, writeFileSync } from 'node:fs';
import { describeRatio } from '../../dist/lib/race/ratio.js';
import { shellWord } from '../../dist/lib/support/words.js';
import { fairswarm, figure, row, solverOf } from '../measure.js';

/** The solver, and then a busy loop for a share of the time that it took. Both sides pay for the script. */
async function slowed(percent) {
  const file = `./slowed-${percent}`;
  const script = `#!/bin/bash
now() { time=\${EPOCHREALTIME/[.,]/}; }
now; began=$time
${shellWord((await solverOf('highs')).command[0])} "$@"
code=$?
now; end=$((time + (time - began) * ${percent} / 100))
while ((time < end)); do now; done
exit $code
`;
  writeFileSync(file, script);
  chmodSync(file, 0o755);
  return { adapter: 'highs', command: [file] };
}

export default async function race() {
  writeFileSync('race.json', JSON.stringify({ solvers: { plain: await slowed(0), slowed: await slowed(30) } }));
  for (const [what, candidate, wanted] of [
    ['itself, 30% slower', 'slowed', ['slower']],
    ['itself', 'plain', ['tie', 'undecided']],
  ]) {
    const flags = ['--solver-config', 'race.json', '--budget', '3m', '--json'];
    const { stdout, seconds } = await fairswarm(['compare', 'plain', candidate, ...flags]);
    const result = JSON.parse(stdout);
    row(
      `\`compare\` of highs with ${what}`,
      `${result.verdict}, ${describeRatio(result)}, in ${figure(seconds)} s`,
      `${wanted.join(' or ')}, within 3 min`,
      wanted.includes(result.verdict),
    );
  }
}
