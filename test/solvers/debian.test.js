import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { withDebian } from '../../src/solvers/install/debian.js';
import { WorkError } from '../../src/support/errors.js';
import { needProgram, scratch } from '../support/tools.js';

/**
 * The sources that are tried, in order, when the real apt has these. Each is a local folder, given as its name, suite and
 * origin. Only the one called `own` has Debian testing.
 */
async function triedAmong(context, sources, { updated }) {
  needProgram(context, 'apt-get');
  const folder = scratch();
  const write = (file, text) => {
    mkdirSync(join(folder, file, '..'), { recursive: true });
    writeFileSync(join(folder, file), text);
  };
  for (const [name, suite, origin] of sources) {
    const index = 'main/binary-amd64/Packages';
    write(`${name}/dists/${suite}/${index}`, 'Package: a\nVersion: 1\nArchitecture: amd64\n');
    const { stdout: hash } = await execa('sha256sum', [join(folder, name, 'dists', suite, index)]);
    write(
      `${name}/dists/${suite}/Release`,
      `Origin: ${origin}\nSuite: ${suite}\nDate: Sat, 01 Jun 2024 00:00:00 UTC\nSHA256:\n ${hash.slice(0, 64)} 42 ${index}\n`,
    );
    const address = encodeURI(`file:${join(folder, name)}`);
    write(`etc/apt/sources.list.d/${name}.list`, `deb [trusted=yes arch=amd64] ${address} ${suite} main\n`);
  }
  write('var/lib/apt/lists/partial/.keep', '');
  write('var/cache/apt/.keep', '');
  write('status', '');
  // With its own root, apt reads none of the machine's sources and settings.
  write('apt.conf', `Dir "${folder}"; Dir::State::status "${join(folder, 'status')}";\n`);
  const env = { APT_CONFIG: join(folder, 'apt.conf') };
  const run = async (program, args) => (await execa(program, args, { env })).stdout;
  if (updated) await run('apt-get', ['update']);
  const tried = [];
  await withDebian(run, async (mirror) => {
    tried.push(mirror.split('/').at(-2));
    if (tried.at(-1) !== 'own') throw new WorkError('no Release file');
  });
  return tried;
}

const VENDOR = ['browser', 'stable', 'A vendor'];
const SECURITY = ['fixes', 'bookworm-security', 'Debian'];
const DEBIAN = ['own', 'bookworm', 'Debian'];

test("a vendor's source that sorts first is never asked, once apt knows the origins", async (context) => {
  expect(await triedAmong(context, [VENDOR, SECURITY, DEBIAN], { updated: true })).toEqual(['own']);
});

test('before that, each source is tried in turn', async (context) => {
  expect(await triedAmong(context, [VENDOR, SECURITY, DEBIAN], { updated: false })).toEqual(['browser', 'own']);
});

test('a machine without a Debian source is told so', async (context) => {
  await expect(triedAmong(context, [VENDOR], { updated: true })).rejects.toThrow('found no Debian mirror');
});
