import type { Findings } from '../../analysis/findings.js';
import { type Form, isPaperForm } from '../../analysis/forms.js';
import { distinct } from '../../support/arrays.js';

/** Okabe and Ito's colours, which readers with any colour vision can tell apart. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

export const PAPER_GREY = '#777777';

/** A solver has one colour throughout a report. Those that are drawn together get the first, which differ most. */
export function seriesColours({ effects, coverage }: Findings): (series: string) => string {
  const names = distinct([...effects, ...coverage].map(({ series }) => series));
  return (series) => COLOURS[names.indexOf(series) % COLOURS.length];
}

const RAMPS = {
  dual: ['#000000', '#888888'],
  added: ['#7a0177', '#c51b8a', '#f768a1', '#9e9ac8', '#fa9fb5'],
  fewMips: ['#081d58', '#253f9a', '#2166c2', '#1d91c0', '#35b3c4', '#3fc0a0', '#4aa85c', '#97d070'],
  plain: ['#5c0a0a', '#9b1313', '#d7301f', '#ef6548', '#f58a1f', '#fdb04a', '#d9b300', '#a68a3c'],
};

function familyOf(form: Form): keyof typeof RAMPS {
  if (!isPaperForm(form)) return form.dual ? 'dual' : 'added';
  return form.switches.some(({ hooks }) => hooks.includes('stuck')) ? 'fewMips' : 'plain';
}

/** Nobody can tell twenty colours apart, so the hue shows the kind of variant, and the shade which one it is. */
export function variantColours(forms: readonly Form[], labels = forms.map(({ name }) => name)): object {
  const range = forms.map((form) => {
    const family = forms.filter((other) => familyOf(other) === familyOf(form));
    const ramp = RAMPS[familyOf(form)];
    return ramp[Math.round(((ramp.length - 1) * family.indexOf(form)) / Math.max(1, family.length - 1))];
  });
  return { field: 'variant', type: 'nominal', scale: { domain: labels, range }, legend: { symbolLimit: 0 } };
}
