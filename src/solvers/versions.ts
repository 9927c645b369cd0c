import { adapters } from './adapters/index.js';
import { isBefore, without } from './adapters/version.js';
import { CAPABILITIES, type Solver } from './types.js';

/** As in `highs 1.12.0`, also for a solver that was named `highs@1.12.0`. */
export function nameWithVersion({ name, version }: Pick<Solver, 'name' | 'version'>): string {
  return `${name.split('@')[0]} ${version}`.trim();
}

/** The solver without the capabilities that its version is too old for. */
export function limitedByVersion(solver: Solver): Solver {
  const { versions } = adapters[solver.adapter];
  return CAPABILITIES.reduce((limited, key) => {
    const least = versions?.[key];
    if (!least || !isBefore(solver.version, least)) return limited;
    return without(limited, key, `that needs version ${least}, and this is ${solver.version}`);
  }, solver);
}

export function isTooOld({ adapter, version }: Solver): boolean {
  return isBefore(version, adapters[adapter].versions?.least ?? '0');
}

/** A sentence on a version that the adapter was not written for. */
export function versionNote(solver: Solver): string | undefined {
  const { versions } = adapters[solver.adapter];
  if (!versions) return undefined;
  const age = isTooOld(solver) ? 'older' : isBefore(versions.newest, solver.version) && 'newer';
  return age
    ? `${nameWithVersion(solver)} is ${age} than the versions that fairswarm knows, ${versions.least} to ${versions.newest}; ` +
        `\`fairswarm solvers check ${solver.name}\` shows what works.`
    : undefined;
}
