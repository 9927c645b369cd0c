import { parseVariant, uses } from '../formulation/variants.js';

/** Okabe and Ito's colours, which readers with any colour vision can tell apart. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

const RAMPS = {
  dual: ['#000000', '#888888'],
  basis: ['#c51b8a', '#fa9fb5'],
  presolve: ['#081d58', '#253f9a', '#2166c2', '#1d91c0', '#35b3c4', '#3fc0a0', '#4aa85c', '#97d070'],
  plain: ['#5c0a0a', '#9b1313', '#d7301f', '#ef6548', '#f58a1f', '#fdb04a', '#d9b300', '#a68a3c'],
};

function familyOf(name: string): keyof typeof RAMPS {
  const variant = parseVariant(name);
  return variant.dual ? 'dual' : ((['basis', 'presolve'] as const).find((each) => uses(variant, each)) ?? 'plain');
}

/** Nobody can tell twenty colours apart, so the hue shows the switch that matters most, and the shade the variant. */
export function variantColours(variants: string[]): object {
  const range = variants.map((variant) => {
    const family = variants.filter((other) => familyOf(other) === familyOf(variant));
    const ramp = RAMPS[familyOf(variant)];
    return ramp[Math.round(((ramp.length - 1) * family.indexOf(variant)) / Math.max(1, family.length - 1))];
  });
  return { field: 'variant', type: 'nominal', scale: { domain: variants, range } };
}
