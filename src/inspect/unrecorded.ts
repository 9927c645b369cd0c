import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SOLVER_FORMATS } from '../formats/kinds.js';
import { readModel } from '../formats/read/model.js';
import { OBJECTIVES, STEPS } from '../formulation/variants.js';
import { InputError } from '../support/errors.js';
import { listFolder } from '../support/files.js';
import { RECORD_FILE } from '../run/record.js';
import { headerOf, noteIn } from './header.js';
import type { InspectedCall, KeptRun } from './types.js';

const WHY = `this folder has no ${RECORD_FILE}: its run is still going, was killed, or is one call of a sample`;

/** What the step folders and a model's header tell of a run that left no record: its calls, but no times or rates. */
export function unrecordedRun(folder: string): Pick<KeptRun, 'record' | 'calls'> {
  const refuse = (cause: string): never => {
    throw new InputError(`${folder}: ${WHY}; and ${cause}`);
  };
  const calls = callsIn(folder);
  const first = calls.at(0) ?? refuse('no solver was called in it');
  // Other formats may lie beside the one that the solver was given.
  const command = readFileSync(join(folder, first.folder, 'command.sh'), 'utf8');
  const present = SOLVER_FORMATS.filter((ending) => existsSync(join(folder, first.folder, `model.${ending}`)));
  const format =
    present.find((ending) => command.includes(` model.${ending}`)) ??
    present.at(-1) ??
    refuse('its first model is gone');
  const model = readModel(join(folder, first.folder, `model.${format}`), format, first.step);
  const note = (label: string): string =>
    noteIn(model, label) ?? refuse(`its models' headers do not give the ${label}`);
  const [objective, flows] = note('objective').split(', on ');
  const { unit, exponent } = headerOf(model);
  const sessions = model.columns.find(({ name }) => name === 'f')?.count ?? 0;
  return {
    calls,
    record: {
      status: 'unrecorded',
      message: WHY,
      format,
      guard: false,
      community: { name: note('community'), unit, sessions, users: 0, torrents: 0 },
      variant: note('variant').split(' ', 1)[0],
      objective: OBJECTIVES.find((word) => word === objective) ?? refuse("its models' headers are not understood"),
      flows,
      solver: { name: 'an unrecorded solver', version: '' },
      scaleExponent: exponent,
      allocation: [],
      iterations: [],
      steps: [],
    },
  };
}

/** A call's command is written after its model, so a model beside one is whole. */
function callsIn(folder: string): InspectedCall[] {
  const numbers = readdirSync(folder).filter((name) => /^\d{3,}$/.test(name));
  return numbers
    .sort((a, b) => Number(a) - Number(b))
    .flatMap((number) => {
      const names = listFolder(join(folder, number));
      return STEPS.flatMap((step) => {
        const own = names
          .map((_, i) => `${number}/${i === 0 ? step : `${step}-${i + 1}`}`)
          .filter((name) => existsSync(join(folder, name, 'command.sh')));
        return own.map((name, i): InspectedCall => {
          const place = { iteration: Number(number), step, call: i + 1, calls: own.length };
          return { ...place, folder: name, kept: true };
        });
      });
    });
}
