import { scheme } from 'vega';

export const ALARM = '#f9b9b0';

/** A heat map's colour for a share from 0 to 1. The darkest is still light enough for black ink. */
export function shadeOf(share: number): string {
  const ramp = scheme('yellowgreenblue') as (share: number) => string;
  const channels = ramp(0.62 * Math.max(0, Math.min(1, share))).match(/\d+/g) ?? [];
  return `#${channels.map((value) => Number(value).toString(16).padStart(2, '0')).join('')}`;
}
