import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { solve } from '../../src/index.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { entryOf, findSolver } from '../../src/solvers/find.js';
import { holdsAll, pinnedPackages } from '../../src/solvers/install/conda.js';
import { installSolvers } from '../../src/solvers/install/install.js';
import { readCase } from '../support/cases.js';
import { cli, lacking, needSolver, root, scratch } from '../support/tools.js';

const find = async (name) => findSolver(entryOf(await loadSolverConfig(), name));

function script(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
}

test('environment.yml pins every package to a build, and names no host', () => {
  const text = readFileSync(join(root, 'environment.yml'), 'utf8');
  expect(text.split('dependencies:')[1].match(/^ +- /gm)).toHaveLength(pinnedPackages().length);
  expect(text).toMatch(/channels:\n {2}- conda-forge\n {2}- nodefaults\n/);
  expect(text).not.toContain('://');
});

test('the solvers of these tests are the pinned builds', async (context) => {
  const solvers = await Promise.all(['highs', 'cbc', 'scip'].map((name) => needSolver(context, name)));
  if (!holdsAll(dirname(dirname(solvers[0].command[0])), pinnedPackages()))
    lacking(context, 'the pinned solvers are not installed');
  expect(solvers).toMatchObject(
    pinnedPackages()
      .slice(0, 3)
      .map(({ version, build }) => ({ version, build })),
  );
});

test('a run may name a version, and is refused one that is not there', async (context) => {
  const { version, build } = await needSolver(context, 'highs');
  const run = (solver) => solve(readCase('thirds'), { solver, variant: 'dual', out: scratch() });
  expect(await run(`highs@${version}`)).toMatchObject({
    status: 'solved',
    solver: { name: `highs@${version}`, build },
  });
  await expect(run('highs@0.9')).rejects.toThrow(
    /0\.9 was not found.*To get it: fairswarm solvers install highs@0\.9$/,
  );
  await expect(run('highs-wasm@0.9')).rejects.toThrow('the embedded solver is');
  await expect(run('highs@../x')).rejects.toThrow('a version must follow the @');
});

// The tests use no network, so a script plays the package manager. .ci/run installs with the real one.
describe('solvers install', () => {
  const MANAGER = `PATH=/usr/bin:/bin; echo "$@" >> "$0.calls"
    echo $CONDA_ALWAYS_SOFTLINK $MAMBA_ALWAYS_SOFTLINK > "$0.settings"
    prefix=$4; shift 9; mkdir -p "$prefix/bin" "$prefix/conda-meta" ~/.conda; echo "$prefix" >> ~/.conda/environments.txt
    for spec; do
      name=\${spec%%=*}; rest=\${spec#*=}
      case $rest in =*) version=\${rest#=}; build=any_0 ;; *) version=\${rest%=*}; build=\${rest#*=} ;; esac
      touch "$prefix/conda-meta/$name-$version-$build.json"
      case $name in
        highs) banner='HiGHS version' ;; scip) banner='SCIP version' ;; coin-or-cbc) name=cbc; banner=Version: ;; *) continue ;;
      esac
      printf '#!/bin/sh\\n%s\\n' "\${PROGRAM:-echo $banner $version}" > "$prefix/bin/$name"; chmod +x "$prefix/bin/$name"
    done
    [ -z "$FAULT" ] || { echo "$FAULT"; exit 1; }`;
  let path, folder, told;
  const install = (names = [], force = false) => installSolvers(names, { force, tell: (text) => told.push(text) });
  const calls = (name = 'micromamba') =>
    readFileSync(join(path, `${name}.calls`), 'utf8')
      .trim()
      .split('\n');

  beforeEach(() => {
    [path, folder, told] = [scratch(), join(scratch(), 'solvers'), []];
    const env = { PATH: path, HOME: path, FAIRSWARM_CACHE: dirname(folder), MAMBA_EXE: '', CONDA_EXE: '' };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    vi.spyOn(process, 'arch', 'get').mockReturnValue('x64');
    onTestFinished(() => {
      vi.unstubAllEnvs();
      vi.restoreAllMocks();
    });
  });

  test.for(['micromamba', 'mamba', 'conda'])(
    'asks %s once for the pinned builds, from conda-forge alone',
    async (name) => {
      script(join(path, name), MANAGER);
      await install();
      await install(['cbc']);
      expect(calls(name)).toEqual([
        expect.stringMatching(/--override-channels --channel conda-forge highs=[\d.]+=\w+ /),
      ]);
      expect(told.at(-1)).toContain('already installed');
      expect(readdirSync(folder)).toEqual(['pinned']);
    },
  );

  test("overrules the user's soft links and pins, and leaves no entry in the list of environments", async () => {
    script(join(path, 'conda'), MANAGER);
    vi.stubEnv('CONDA_ALWAYS_SOFTLINK', 'true');
    const list = join(path, '.conda', 'environments.txt');
    mkdirSync(dirname(list));
    writeFileSync(list, '/opt/mine\n');
    await install();
    expect(calls('conda')[0]).toContain(' --copy --no-pin ');
    expect(readFileSync(join(path, 'conda.settings'), 'utf8')).toBe('false false\n');
    expect(readFileSync(list, 'utf8')).toBe('/opt/mine\n');
  });

  test("puts them before a solver on PATH and before Debian's, which stay within reach by their versions", async () => {
    script(join(path, 'micromamba'), MANAGER);
    script(join(path, 'cbc'), 'echo Version: 2.10.8');
    script(join(folder, 'bin', 'highs'), 'echo HiGHS version 1.14.0');
    script(join(folder, 'lib', 'highs'), 'the binary');
    const before = await Promise.all(['highs', 'cbc'].map(find));
    expect(before).toMatchObject([{ version: '1.14.0' }, { version: '2.10.8' }]);
    await install();
    const pins = pinnedPackages().slice(0, 2);
    expect(await Promise.all(['highs', 'cbc'].map(find))).toMatchObject(
      pins.map(({ version, build }) => ({ version, build })),
    );
    expect(await find('cbc@2.10.8')).toMatchObject({ command: before[1].command, build: before[1].build });
    script(join(folder, 'lib', 'highs'), 'another binary');
    const { build } = await find('highs@1.14.0');
    expect([build, build === before[0].build]).toEqual([expect.stringMatching(/^sha256:[0-9a-f]{12}$/), false]);
  });

  test('puts another version beside them, and the list shows it', async () => {
    script(join(path, 'micromamba'), MANAGER);
    await install(['highs', 'highs@1.12.0', `scip@${pinnedPackages()[2].version}`]);
    expect(calls()).toEqual([expect.any(String), expect.stringMatching(/conda-forge highs==1\.12\.0$/)]);
    expect((await find('highs')).version).toBe(pinnedPackages()[0].version);
    expect((await cli(['solvers'])).stdout).toMatch(/^highs@1\.12\.0 +1\.12\.0 +any_0 /m);
  });

  test.for([
    ['FAULT', 'no network', /micromamba failed:\n +no network/],
    ['PROGRAM', 'ulimit -c 0; kill -ILL $$', /highs does not run here.*built for a newer CPU/],
    ['PROGRAM', 'echo $0: error while loading shared libraries: libhighs.so.1; exit 127', /libraries: libhighs.so.1/],
  ])('keeps what was there when %s is "%s"', async ([variable, value, message]) => {
    script(join(path, 'micromamba'), MANAGER);
    await install();
    vi.stubEnv(variable, value);
    await expect(install([], true)).rejects.toThrow(message);
    expect([readdirSync(folder), (await find('highs')).version]).toEqual([['pinned'], pinnedPackages()[0].version]);
  });

  test('pins only versions on a platform without the pinned builds', async () => {
    script(join(path, 'micromamba'), MANAGER);
    vi.spyOn(process, 'arch', 'get').mockReturnValue('arm64');
    await install();
    expect(calls()[0]).toMatch(/conda-forge highs==[\d.]+ coin-or-cbc==[\d.]+ scip==[\d.]+$/);
    expect(told[0]).toContain("only the solvers' versions are pinned");
    vi.stubEnv('FAULT', 'nothing provides scip');
    await expect(install([], true)).rejects.toThrow(/nothing provides scip[^]*may lack these versions for \w+ arm64/);
  });

  test('says how to get micromamba where there is neither that nor apt', async () => {
    for (const names of [[], ['highs@1.12.0']]) await expect(install(names)).rejects.toThrow('get micromamba');
    await expect(install(['higs'])).rejects.toThrow('did you mean "highs"');
  });

  test("turns to Debian's packages without micromamba, and says that they are unpinned", async (context) => {
    if (!existsSync('/usr/share/keyrings/debian-archive-keyring.gpg')) lacking(context, 'this is not Debian');
    script(join(path, 'apt-get'), 'echo no sources; exit 100');
    await expect(install()).rejects.toThrow(/apt-get failed:\n +no sources/);
    expect(told[0]).toMatch(/get micromamba[^]*They are unpinned/);
  });
});
