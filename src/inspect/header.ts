import { shift } from '../formulation/scale.js';
import { STEPS, type Step } from '../formulation/variants.js';
import type { Model, Note } from '../model/types.js';
import { DECIMAL } from '../support/numbers.js';

/** What the comments at the top of a model file say. A file from elsewhere says none of it. */
export interface Header {
  step?: Step;
  iteration?: number;
  unit?: string;
  /** The file's rates are the community's times 10 to this power. */
  exponent: number;
  /** In the file's unit. */
  optimum?: { value: number; relation: 'exactly' | 'at most' | 'at least' };
}

export function noteIn({ notes }: Model, label: string): string | undefined {
  return notes.find(([each]) => each === label)?.[1];
}

const SCALED = /^capacities and rates are the community's times 1e(-?\d{1,3})\b/;

/** Sentences that only our files have, in every release. One will do, since people delete lines when they edit. */
const SIGNATURES = [/^[\w-]+, (step \d+ of|not in) the paper: /, SCALED, /^the step maximises; this file minimises/];

/** The model without the comments that only look like our header. A model from elsewhere is left with no notes. */
export function withOwnNotes(model: Model): Model {
  const ours = model.notes.some(([, text]) => SIGNATURES.some((sentence) => sentence.test(text)));
  const isOwn = ([label, text]: Note): boolean => label !== 'scaling' || SCALED.test(text) || /^none(;|$)/.test(text);
  return { ...model, notes: ours ? model.notes.filter(isOwn) : [] };
}

/** An optimum, from the file's unit to the community's. Step 6 counts sessions, and the other steps maximise rates. */
export function unscaledOptimum({ step, exponent }: Header, value: number): number {
  return step === 'select' ? value : shift(value, -exponent);
}

export function headerOf(model: Model): Header {
  const iteration = /^\d+/.exec(noteIn(model, 'iteration') ?? '')?.[0];
  const [, value = '', relation] = /^(\S+)(?: (at most|at least))?/.exec(noteIn(model, 'optimum') ?? '') ?? [];
  return {
    step: STEPS.find((step) => noteIn(model, 'step')?.startsWith(`${step},`)),
    iteration: iteration === undefined ? undefined : Number(iteration),
    unit: /^the community's is (.+)/.exec(noteIn(model, 'unit') ?? '')?.[1],
    exponent: Number(SCALED.exec(noteIn(model, 'scaling') ?? '')?.[1] ?? 0),
    optimum: DECIMAL.test(value)
      ? { value: Number(value), relation: relation === 'at most' || relation === 'at least' ? relation : 'exactly' }
      : undefined,
  };
}
