import { readdirSync } from 'node:fs';
import { fairswarm, figure, row, solve } from '../measure.js';

export default async function networks() {
  const [exact, dual] = [[], []];
  for (const name of readdirSync('networks')) {
    exact.push((await fairswarm(['exact', `networks/${name}`, '--json'])).seconds);
    dual.push(await solve(`networks/${name}`, 'dual', 'auto', 1));
  }
  const calls = Math.max(...dual.map(({ record }) => record.totals.solverCalls));
  row('`exact`, slowest of the 27', `${figure(Math.max(...exact))} s`, 'about 1 s', Math.max(...exact) < 1.2);
  row(
    `\`dual\` on ${dual[0].record.solver.name}, most solver calls of the 27`,
    `${calls}; slowest ${figure(Math.max(...dual.map(({ seconds }) => seconds)))} s`,
    'at most 10',
    calls <= 10,
  );
}
