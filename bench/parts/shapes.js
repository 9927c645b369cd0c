import { growth } from '../exact.js';
import { SHAPES } from '../shapes.js';

export default async function shapes() {
  for (const objective of ['fair', 'paper'])
    for (const shape of Object.keys(SHAPES)) await growth(shape, objective, [1000, 10_000]);
}
