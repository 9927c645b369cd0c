import type { Graph } from '../../community/graph.js';

/** The unit lies this many bits below the smallest capacity, so every capacity is a whole number of units. */
const BITS = 160;
/** Levels are rounded down to a unit. Two that lie closer than this are one level, reached in two ways. */
export const NOISE = 1n << 64n;

/** Amounts as whole numbers, in which a tiny capacity is not lost beside a huge one. */
export interface Units {
  of: (value: number) => bigint;
  toNumber: (amount: bigint) => number;
}

export function unitsOf({ upload, download }: Graph): Units {
  const lower = (least: number, value: number): number => (value > 0 ? Math.min(least, value) : least);
  const least = download.reduce(lower, upload.reduce(lower, Infinity));
  const scale = 2 ** (BITS - (least < Infinity ? Math.floor(Math.log2(least)) : 0));
  return { of: (value) => BigInt(Math.floor(value * scale)), toNumber: (amount) => Number(amount) / scale };
}

/** A share of an amount, rounded down. */
export function shareOf(amount: bigint, share: number): bigint {
  return (amount * BigInt(Math.floor(share * 2 ** 1000))) >> 1000n;
}
