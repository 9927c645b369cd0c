import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { needProgram, scratch } from '../support/tools.js';

/** Typesets a file of tables in an A4 article with no package, and returns the log's errors and bad boxes. */
export async function typeset(context, file) {
  const cwd = scratch();
  copyFileSync(file, join(cwd, 'tables.tex'));
  writeFileSync(
    join(cwd, 'main.tex'),
    '\\documentclass[a4paper]{article}\\begin{document}\\input{tables}\\end{document}',
  );
  const args = ['-interaction=nonstopmode', '-no-shell-escape', '-draftmode', 'main.tex'];
  await execa(needProgram(context, 'pdflatex'), args, { cwd, reject: false, env: { TEXMFVAR: cwd } });
  return readFileSync(join(cwd, 'main.log'), 'latin1').match(/^(!|Overfull|LaTeX Warning: Float too large).*/gm) ?? [];
}
