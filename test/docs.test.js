// Runs the manual's examples, a page at a time; docs/architecture.md describes the kinds of block.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { cli, program, root, scratch } from './support/tools.js';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).flatMap((f) => (f.endsWith('.md') ? `docs/${f}` : []))];
const textOf = (page) => readFileSync(join(root, page), 'utf8');
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(\w+)(?: (\w+)=(\S+))?\n([^]*?)^```$/gm)].map(([, kind, use, file, text]) => ({
    kind: use ?? kind,
    file,
    text,
  }));

/** As GitHub makes them from the headings. */
const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

/** A folder in which fairswarm is installed, beside the files that the examples name. */
function workplace() {
  const cwd = scratch();
  for (const folder of ['examples', 'data']) cpSync(join(root, folder), join(cwd, folder), { recursive: true });
  const bin = join(cwd, 'node_modules', '.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(root, join(cwd, 'node_modules', 'fairswarm'));
  symlinkSync(program, join(bin, 'fairswarm'));
  return { cwd, env: { PATH: bin + delimiter + process.env.PATH }, all: true, reject: false };
}

const linePattern = (line) => `^${line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.*')}$`;

const helps = new Map();

/** The words of a command's help, which is asked for once. */
async function helpOf(command) {
  if (!helps.has(command)) helps.set(command, cli([command, '--help']));
  return (await helps.get(command)).stdout.split(/[^\w-]+/);
}

const checks = {
  file: ({ file, text }, { cwd }) => writeFileSync(join(cwd, file), text),
  from: ({ file, text }, { cwd }) => expect(readFileSync(join(cwd, file), 'utf8')).toContain(text),
  async console({ text }, place) {
    for (const example of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = example.trimEnd().split('\n');
      const { all, exitCode } = await execa('sh', ['-c', command], place);
      expect(all, command).toMatch(new RegExp(shown.map(linePattern).join('[^]*'), 'm'));
      const expected = /^error:/.test(shown[0]) ? 2 : /^(Wrong|<)/.test(shown[0]) ? 1 : 0;
      expect(exitCode, `${command}\n${all}`).toBe(expected);
    }
  },
  async js({ text }, place) {
    const { stdout, all } = await execa(process.execPath, ['--input-type=module', '-e', text], place);
    expect(stdout, all).toBe([...text.matchAll(/console\.log.* \/\/ (.*)/g)].map(([, line]) => line).join('\n'));
  },
  async sh({ text }) {
    const { scripts } = JSON.parse(textOf('package.json'));
    for (const [, script] of text.matchAll(/^npm (?:run |(?=start|test))(\w+)/gm))
      expect(scripts).toHaveProperty(script);
    for (const [, command, rest] of text.matchAll(/^fairswarm (\w[\w-]*)([^#\n]*)/gm)) {
      const words = await helpOf(command);
      // An unknown command gets the general help, whose usage line names none.
      expect(words.slice(0, 2)).toEqual(['fairswarm', command]);
      for (const flag of rest.match(/--[\w-]+/g) ?? []) expect(words, command).toContain(flag);
    }
  },
};

test.for(pages.filter((page) => blocksOf(page).length > 0))('the examples of %s work', async (page) => {
  const place = workplace();
  for (const block of blocksOf(page)) await checks[block.kind](block, place);
});

test.for(pages)('the links and source paths of %s lead somewhere', (page) => {
  for (const [, path, anchor] of textOf(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    expect(existsSync(join(root, target)), target).toBe(true);
    if (anchor) expect(anchorsOf(target), target).toContain(anchor);
  }
  for (const [, path] of textOf(page).matchAll(/`((?:src|test|templates|bench)\/[\w./-]+)`/g))
    expect(existsSync(join(root, path)), path).toBe(true);
  expect(page === 'README.md' || textOf('README.md').includes(`(${page})`), 'the README lists it').toBe(true);
});
