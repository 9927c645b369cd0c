import { scheme } from 'vega';

export interface Shade {
  fill: string;
  ink: string;
}

export const BLANK: Shade = { fill: '#f4f4f4', ink: '#666' };
export const ALARM: Shade = { fill: '#fde3e0', ink: '#a11' };

/** A heat map's colour for a share from 0 to 1, with an ink that can be read on it. */
export function shadeOf(share: number): Shade {
  const ramp = scheme('yellowgreenblue') as (share: number) => string;
  const fill = ramp(Math.max(0, Math.min(1, share)));
  const [red, green, blue] = (fill.match(/\d+/g) ?? []).map(Number);
  return { fill, ink: 0.3 * red + 0.59 * green + 0.11 * blue < 135 ? 'white' : '#111' };
}
