// Writes schemas/ from the rules that the readers apply. A test fails when the two have drifted apart.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { communitySchema } from '../dist/lib/community/json/read.js';
import { experimentSchema } from '../dist/lib/experiment/file.js';
import { configSchema } from '../dist/lib/solvers/config.js';

// Wherever a list is expected, one item will do.
function allowOneItem({ zodSchema, jsonSchema }) {
  if (!zodSchema.meta?.()?.oneOrMore) return;
  const { items, minItems } = jsonSchema;
  for (const key of ['oneOrMore', 'type', 'items', 'minItems']) delete jsonSchema[key];
  if (items) jsonSchema.anyOf = [{ type: 'array', items, minItems }, items];
}

export const schemas = Object.entries({
  community: communitySchema,
  experiment: experimentSchema,
  solvers: configSchema,
}).map(([name, schema]) => ({
  file: join(import.meta.dirname, '..', 'schemas', `${name}.schema.json`),
  text: `${JSON.stringify({ title: `fairswarm ${name}`, ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7', override: allowOneItem }) }, null, 2)}\n`,
}));

if (process.argv[1] === import.meta.filename) {
  mkdirSync(join(import.meta.dirname, '..', 'schemas'), { recursive: true });
  for (const { file, text } of schemas) writeFileSync(file, text);
}
