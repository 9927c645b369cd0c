import { ownConfigFile, packagedConfigFile } from '../solvers/config.js';
import type { Paths } from '../support/outputs.js';
import { templatesIn } from '../support/templates.js';
import type { Settings } from './settings.js';

/** The files that settings name, or that are read in their place. */
export function inputsOf({ switches = [], solverConfig, templates }: Omit<Settings, 'format'>): Paths {
  const configs = [solverConfig ?? ownConfigFile(), packagedConfigFile()];
  return [...switches, ...configs, ...(templates ? [...templatesIn(templates).values()].map(({ file }) => file) : [])];
}
