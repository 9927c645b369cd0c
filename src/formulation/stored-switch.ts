import * as z from 'zod';
import { ASKS, HOOKS, type PartInfo, TAKES } from './catalogue.js';

const steps = z.array(z.enum(['level', 'select']));

const part = z.object({ name: z.string(), description: z.string() });
/** Of the part's text. */
const hash = z.string();

/** A user's switch, method or flow model as results store it, so that a report never runs its code. */
export const storedSwitchSchema = z.union([
  part.extend({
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
    hash,
  }),
  part.extend({
    kind: z.literal('method'),
    takes: z.array(z.enum(TAKES)).readonly(),
    flows: z.string(),
    replayable: z.boolean(),
    calls: z.enum(['bottlenecks', 'levels', 'sessions']),
    hash,
  }),
  part.extend({ kind: z.literal('flows'), size: z.enum(['edges', 'members']), hash }),
]) satisfies z.ZodType<PartInfo>;

export type StoredSwitch = PartInfo & { hash: string };
