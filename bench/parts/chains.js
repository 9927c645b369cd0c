import { growth } from '../exact.js';

const SIZES = [1000, 10_000, 100_000];

export default async function chains() {
  await growth('chain', 'fair', SIZES);
  await growth('chain', 'paper', SIZES);
  await growth('uneven chain', 'paper', SIZES);
}
