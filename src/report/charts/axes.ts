import { largest, smallest } from '../../support/arrays.js';

interface LogAxis {
  field: string;
  type: 'quantitative';
  title: string | string[];
  scale: { type: 'log'; domain: number[]; nice: false };
  axis: object;
}

/** From the finest: the multiples of each power of ten that get a tick. */
const TICKS = [
  [1, 1.1, 1.2, 1.3, 1.5, 2, 3, 5, 6, 7, 8, 9],
  [1, 1.25, 1.5, 2, 3, 5, 6.5, 8],
  [1, 1.5, 2, 3, 5, 7],
  [1, 2, 5],
  [1, 3],
  [1],
];

/** With round ticks, as many as `most`. */
export function logAxis(field: string, title: string | string[], values: readonly number[], most = 8): LogAxis {
  const [low, high] = [smallest(values, 1), largest(values, 1)];
  const margin = Math.max(1.03, (high / low) ** 0.04);
  const domain = [low / margin, high * margin];
  const choices = TICKS.map((multiples) =>
    Array.from({ length: 18 }, (_, i) => multiples.map((multiple) => multiple * 10 ** (i - 6)))
      .flat()
      .filter((tick) => tick >= domain[0] && tick <= domain[1]),
  );
  const room = Math.log(domain[1] / domain[0]) / (1.2 * most);
  const fits = (own: number[]): boolean => own.every((tick, i) => i === 0 || Math.log(tick / own[i - 1]) >= room);
  const ticks = choices.find((own) => own.length <= most && fits(own)) ?? choices[choices.length - 1];
  return {
    field,
    type: 'quantitative',
    title,
    scale: { type: 'log', domain, nice: false },
    axis: { values: ticks.length > 1 ? ticks : undefined, format: domain[0] >= 1 && domain[1] > 1e4 ? '~s' : ',~r' },
  };
}
