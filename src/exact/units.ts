import type { Graph } from '../community/graph.js';

/** The unit lies this many bits below the smallest capacity, so every capacity is a whole number of units. */
const BITS = 160;
/** More bits than a double has. */
const DIGITS = 60;
/** Levels are rounded down to a unit. Two that lie closer than this are one level, reached in two ways. */
export const NOISE = 1n << 64n;

/** Amounts as whole numbers, in which a tiny capacity is not lost beside a huge one. */
export interface Units {
  of: (value: number) => bigint;
  toNumber: (amount: bigint) => number;
}

/** By user, in units. */
export interface WholeCapacities {
  upload: bigint[];
  download: bigint[];
}

export function wholeCapacities({ upload, download }: Graph, units: Units): WholeCapacities {
  return { upload: Array.from(upload, units.of), download: Array.from(download, units.of) };
}

export function total(amounts: readonly bigint[]): bigint {
  return amounts.reduce((a, b) => a + b, 0n);
}

export function ascending(a: bigint, b: bigint): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

export function unitsOf({ upload, download }: Graph): Units {
  const lower = (least: number, value: number): number => (value > 0 ? Math.min(least, value) : least);
  const least = download.reduce(lower, upload.reduce(lower, Infinity));
  const bits = BITS - (least < Infinity ? exponentOf(least) : 0);
  // A double cannot hold the scale, nor the amount, where a program has written its largest number for "no limit".
  return {
    of: (value) => {
      const exponent = value > 0 ? exponentOf(value) : 0;
      return BigInt((value / 2 ** exponent) * 2 ** DIGITS) << BigInt(exponent - DIGITS + bits);
    },
    toNumber: (amount) => {
      let exponent = -bits;
      for (; Number(amount) === Infinity; exponent += 512) amount >>= 512n;
      return Number(amount) * 2 ** (exponent >> 1) * 2 ** (exponent - (exponent >> 1));
    },
  };
}

function exponentOf(value: number): number {
  return Math.min(1023, Math.floor(Math.log2(value)));
}

/** A share of an amount, rounded down. */
export function shareOf(amount: bigint, share: number): bigint {
  return (amount * BigInt(Math.floor(share * 2 ** 1000))) >> 1000n;
}
