// Builds the library with tsc, and the programs as bundles: loading their dependencies file by file would take
// longer than most commands do. `--programs` skips the library, and `--if-stale` skips a build that is up to date.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';

process.chdir(join(import.meta.dirname, '..'));
const require = createRequire(import.meta.url);

const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = readdirSync('src', { recursive: true }).map((file) => join('src', file));
const inputs = ['src', ...sources, 'package-lock.json', 'tsconfig.json', 'scripts/build.js'];
if (process.argv.includes('--if-stale') && inputs.every((file) => changed(file) <= changed('dist/.built')))
  process.exit();

const programsOnly = process.argv.includes('--programs');
rmSync(programsOnly ? 'dist/bin' : 'dist', { recursive: true, force: true });
if (!programsOnly) {
  // Checking the types is left to `npm run typecheck`, so that no installation waits for it.
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--noCheck'], { stdio: 'inherit' });
}

const { metafile } = await build({
  entryPoints: {
    fairswarm: 'src/cli/main.ts',
    'highs-wasm': 'src/solvers/adapters/highs-wasm-main.ts',
    worker: 'src/experiment/worker-main.ts',
  },
  outdir: 'dist/bin',
  bundle: true,
  splitting: true,
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  metafile: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // The ES module of yargs's layout library breaks the help's lines in the middle of words.
  alias: { cliui: require.resolve('cliui') },
  external: ['highs', 'vega', 'vega-lite'],
  // What the CommonJS dependencies expect to find.
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
chmodSync('dist/bin/fairswarm.js', 0o755);

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
);
const notices = [...bundled].sort().flatMap((folder) =>
  readdirSync(folder)
    .filter((file) => /^licen[cs]e/i.test(file))
    .map((file) => `== ${folder.replace(/.*node_modules\//, '')} ==\n${readFileSync(join(folder, file), 'utf8')}`),
);
writeFileSync('dist/bin/LICENSES.txt', notices.join('\n'));
if (!programsOnly) writeFileSync('dist/.built', '');
