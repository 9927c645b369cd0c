import * as z from 'zod';
import { recipeKeys } from '../community/generate.js';
import { unitSchema } from '../community/json/amounts.js';
import { list, strict } from '../support/schema.js';

const path = z.string().min(1);

const recipes = strict({
  kind: list(recipeKeys.kind, 1),
  users: list(recipeKeys.users, 1),
  torrents: list(recipeKeys.torrents, 1),
  seed: list(recipeKeys.seed, 1).default([1]),
});

const file = strict({
  file: path.describe('A community or, with "users", a table of memberships.'),
  users: path.optional().describe('A table of users and their capacities.'),
  unit: unitSchema.optional().describe('Capacities in another unit are converted; those without one are in this.'),
  name: z.string().min(1).optional().describe("What the results call it, if not the file's name."),
});

/** One item of an experiment's `communities`. */
export const communityEntrySchema = z.union([path, recipes, file]);
