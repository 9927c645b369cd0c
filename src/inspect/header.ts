import { STEPS, type Step } from '../formulation/variants.js';
import type { Model } from '../model/types.js';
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

export function headerOf(model: Model): Header {
  const iteration = /^\d+/.exec(noteIn(model, 'iteration') ?? '')?.[0];
  const [, value = '', relation] = /^(\S+)(?: (at most|at least))?/.exec(noteIn(model, 'optimum') ?? '') ?? [];
  return {
    step: STEPS.find((step) => noteIn(model, 'step')?.startsWith(`${step},`)),
    iteration: iteration === undefined ? undefined : Number(iteration),
    unit: /^the community's is (.+)/.exec(noteIn(model, 'unit') ?? '')?.[1],
    exponent: Number(/times 1e(-?\d{1,3})\b/.exec(noteIn(model, 'scaling') ?? '')?.[1] ?? 0),
    optimum: DECIMAL.test(value)
      ? { value: Number(value), relation: relation === 'at most' || relation === 'at least' ? relation : 'exactly' }
      : undefined,
  };
}
