import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import which from 'which';
import { WorkError } from '../../support/errors.js';
import { listFolder, removeAll, writeText } from '../../support/files.js';
import { checkOutputs, inTheWay } from '../../support/outputs.js';
import { folderIn, inTemporaryFolder } from '../../support/space.js';
import { shellWord } from '../../support/words.js';
import { installFolder } from './places.js';
import type { Run } from './run.js';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
/** Debian 12 has neither. Each is the name of a package and of its program. */
export const DEBIAN_PROGRAMS = ['highs', 'scip'];

export function hasApt(): boolean {
  return Boolean(which.sync('apt-get', { nothrow: true })) && existsSync(KEYRING);
}

/**
 * Gets HiGHS and SCIP from Debian testing, without root. A private apt state fetches them with all their libraries,
 * the C library too, and each program is then started through testing's own loader.
 */
export async function installFromDebian(run: Run, tell: (message: string) => void): Promise<void> {
  const target = installFolder();
  mkdirSync(target, { recursive: true });
  const [bin, lib] = [join(target, 'bin'), join(target, 'lib')];
  checkOutputs([], {
    unnamed: listFolder(bin).map((name) => [join(bin, name), /^#!\/bin\/sh\nexec .*--library-path/]),
  });
  const libraries = listFolder(lib);
  const hasLoader = libraries.some((name) => name.startsWith('ld-'));
  const foreign = libraries.find((name) => !hasLoader || !(/\.so(\.|$)/.test(name) || DEBIAN_PROGRAMS.includes(name)));
  if (foreign) throw inTheWay(join(lib, foreign));
  const install = async (work: string): Promise<void> => {
    tell('Fetching about 120 MB');
    const packages = await download(work, run);
    tell(`Unpacking ${packages.length} packages`);
    for (const file of packages) await run('dpkg-deb', ['-x', file, join(work, 'root')]);
    await gather(join(work, 'root'), join(work, 'ready'), target, run);
    for (const part of ['lib', 'bin']) {
      removeAll(join(target, part));
      renameSync(join(work, 'ready', part), join(target, part));
    }
  };
  await inTemporaryFolder(install, { folder: folderIn(target, '.partial-') });
}

async function download(work: string, run: Run): Promise<string[]> {
  for (const folder of ['lists/partial', 'cache/archives/partial', 'empty'])
    mkdirSync(join(work, folder), { recursive: true });
  writeText(join(work, 'status'), '');
  // The machine's hooks are for its own packages, and may need root.
  writeText(join(work, 'apt.conf'), '#clear APT::Update::Post-Invoke;\n#clear APT::Update::Post-Invoke-Success;\n');
  const places = {
    'Etc::SourceList': 'sources.list',
    'Etc::SourceParts': 'empty',
    'Etc::Preferences': 'none',
    'Etc::PreferencesParts': 'empty',
    Cache: 'cache',
    'State::Lists': 'lists',
    'State::status': 'status',
    'State::extended_states': 'extended',
  };
  const settings = [
    ...Object.entries(places).map(([key, name]) => `Dir::${key}=${join(work, name)}`),
    'Acquire::Languages=none',
    'Acquire::Retries=3',
    'APT::Default-Release=',
  ];
  const apt = ['-c', join(work, 'apt.conf'), ...settings.flatMap((setting) => ['-o', setting])];
  await withDebian(run, (mirror) => {
    writeText(join(work, 'sources.list'), `deb [signed-by=${KEYRING}] ${mirror} testing main\n`);
    return run('apt-get', [...apt, 'update', '--error-on=any']);
  });
  await run('apt-get', [...apt, 'install', '-y', '--download-only', '--no-install-recommends', ...DEBIAN_PROGRAMS]);
  const archives = join(work, 'cache', 'archives');
  return readdirSync(archives)
    .filter((file) => file.endsWith('.deb'))
    .map((file) => join(archives, file));
}

/**
 * Tries this machine's apt sources until one serves Debian. A vendor's may have the same suite, and only the origin in
 * a release file tells them apart; where apt has fetched none yet, the first that Debian's keyring accepts is the one.
 */
export async function withDebian(run: Run, attempt: (mirror: string) => Promise<unknown>): Promise<void> {
  const listed = async (format: string, ...flags: string[]): Promise<string[][]> =>
    (await run('apt-get', ['indextargets', ...flags, '--format', format])).split('\n').map((line) => line.split('|'));
  const origins = new Map((await listed('$(REPO_URI)|$(ORIGIN)')).map(([mirror, origin]) => [mirror, origin]));
  const rank = (mirror: string): number =>
    origins.get(mirror) === 'Debian' ? 0 : /debian\.org|debian\.list/.test(mirror) ? 1 : 2;
  const mirrors = (await listed('$(REPO_URI)|$(RELEASE)', '--no-release-info'))
    // A suite with a hyphen, such as that of security updates, may lie where there is no testing.
    .flatMap(([mirror, suite = '']) => (/^[a-z]+$/.test(suite) ? mirror : []))
    .filter((mirror) => (origins.get(mirror) ?? 'Debian') === 'Debian')
    .sort((a, b) => rank(a) - rank(b));
  let first: WorkError | undefined;
  for (const mirror of new Set(mirrors)) {
    try {
      return void (await attempt(mirror));
    } catch (error) {
      if (!(error instanceof WorkError)) throw error;
      first ??= error;
    }
  }
  throw first ?? new WorkError("found no Debian mirror in this machine's apt settings");
}

/** Keeps only the programs and the libraries that they load, a sixth of what was unpacked. */
async function gather(root: string, ready: string, target: string, run: Run): Promise<void> {
  const lib = join(root, 'usr', 'lib');
  const native = join(lib, readdirSync(lib).find((name) => name.includes('-linux-gnu')) ?? '');
  const loader = readdirSync(native).find((name) => name.startsWith('ld-linux'));
  if (!loader) throw new WorkError('the packages from Debian testing hold no loader');
  const searched = [native, join(native, 'blas'), join(native, 'lapack'), lib].join(':');
  mkdirSync(join(ready, 'lib'), { recursive: true });
  for (const name of DEBIAN_PROGRAMS) {
    const program = join(root, 'usr', 'bin', name);
    const listed = await run(join(native, loader), ['--library-path', searched, '--list', program]);
    const libraries = [...listed.matchAll(/=> (.+) \(0x/g)].map(([, file]) => file);
    for (const file of [program, join(native, loader), ...libraries])
      copyFileSync(file, join(ready, 'lib', basename(file)));
    const words = [join(target, 'lib', loader), '--library-path', join(target, 'lib'), join(target, 'lib', name)];
    writeText(join(ready, 'bin', name), `#!/bin/sh\nexec ${words.map(shellWord).join(' ')} "$@"\n`);
    chmodSync(join(ready, 'bin', name), 0o755);
  }
}
