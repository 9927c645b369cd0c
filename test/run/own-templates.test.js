import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emit, previewBatch, solve } from '../../src/index.js';
import { writeExperiment } from '../support/batches.js';
import { exampleCommunity } from '../support/runs.js';
import { needSolver, root, scratch } from '../support/tools.js';

const commands = {
  solve: (options) => solve(exampleCommunity, { variant: 'dual', solver: 'glpk', out: scratch(), ...options }),
  emit: (options) => emit(exampleCommunity, { step: 'level', out: join(scratch(), 'm'), ...options }),
  batch: ({ onWarning, ...settings }) => previewBatch(writeExperiment(settings).file, { onWarning }),
};

test.for(Object.keys(commands))(
  '%s refuses a template that adds a row, or says that it is unused',
  async (name, context) => {
    await needSolver(context, 'glpk');
    const templates = scratch();
    const text = readFileSync(join(root, 'templates/model.lp.hbs'), 'utf8');
    writeFileSync(join(templates, 'model.lp.hbs'), text.replace('Subject To', 'Subject To\n cut: f(film,bob) <= 250'));
    await expect(commands[name]({ templates, format: 'lp' })).rejects.toThrow(
      'model.lp.hbs: this template adds the row "cut"',
    );
    const warnings = [];
    await commands[name]({ templates, format: 'mps', onWarning: (message) => warnings.push(message) });
    expect(warnings).toContainEqual(expect.stringContaining('model.lp.hbs: this template is not used'));
  },
);
