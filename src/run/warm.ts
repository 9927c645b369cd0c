import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { finder, nameOf } from '../formats/names.js';
import { writeMatrix } from '../formats/write.js';
import { callSolver } from '../solvers/call.js';
import { loadTemplates } from '../support/templates.js';

/**
 * A `callSolver` whose caches are warm, as they are in mid-run. A run makes the names and the text of its shared rows once. But
 * a sampled call counts many times over, and a resumed run has paid already, so that is done here off the call's clock.
 */
export function warmedUp(templates?: string): typeof callSolver {
  const render = loadTemplates(templates);
  const warm = new Set<string>();
  return (call) => {
    const { model, format, folder } = call;
    if (!warm.has(format)) {
      warm.add(format);
      const file = join(folder, 'warm-up');
      // A large section is kept only from its second use.
      for (let use = 0; use < 2; use++) writeMatrix[format](model, file, render);
      rmSync(file);
      for (const block of model.columns) finder(model.columns)(nameOf(block, 0));
    }
    return callSolver({ ...call, render });
  };
}
