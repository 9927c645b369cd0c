import * as z from 'zod';
import { ASKS, HOOKS, type SwitchInfo } from './catalogue.js';

const steps = z.array(z.enum(['level', 'select']));

/** A user's switch as results store it, so that a report never runs its code. `hash` is that of its text. */
export const storedSwitchSchema = z.object({
  name: z.string(),
  description: z.string(),
  paper: z.string().optional(),
  needs: z.array(z.string()),
  excludes: z.array(z.string()),
  parameters: z.record(z.string(), z.union([z.number(), z.boolean(), z.string()])).optional(),
  asks: z.array(z.enum(ASKS)),
  linear: z.boolean(),
  usesMinRate: z.boolean(),
  hooks: z.array(z.enum(HOOKS)),
  steps,
  lacksAmpl: steps,
  hash: z.string(),
}) satisfies z.ZodType<SwitchInfo>;

export type StoredSwitch = z.infer<typeof storedSwitchSchema>;
