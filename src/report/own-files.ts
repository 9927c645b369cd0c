// Which files in a report's folder fairswarm wrote, in any release.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { REPORT_PAGE } from '../run/own-files.js';
import { readIfPresent } from '../support/files.js';

export const REPORT_FILES = {
  'report.html': REPORT_PAGE,
  'results.csv': /^community,variant,solver,(?=.*\bprocess_seconds\b)(?=.*\bguard_seconds\b)/,
  'comparisons.csv': /^factor,this,other,solver,/,
  'effects.csv': /^switch,solver,pair,finding,/,
  'variants.csv': /^this,other,solver,tuning,networks,/,
  'findings.json': /^\{\s*"version":\s*\d+,\s*"name":[^]*"clock":/,
  'tables.md': /^Times are those of .*without the guard\./,
  'tables.tex': /^% Times are those of .*without the guard\./,
};

/** Ends a figure's file. It holds the name, so that a copy under another name is the user's. */
export function figureMark(file: string): string {
  return `\n<!-- fairswarm: ${basename(file)} -->\n`;
}

const HEAT_MAP = /^<svg [^>]*font-size="11"><rect width="100%" height="100%" fill="white"\/><text x="4" y="13" /;

/** A figure without a mark is ours if it is an earlier release's heat map, or if the report's page has it letter for letter. */
export function figureSignature(out: string): (file: string) => boolean {
  let page: string | undefined;
  return (file) => {
    if (!/^\d{2,}-.*\.svg$/.test(basename(file))) return false;
    const text = readFileSync(file, 'utf8').replaceAll('\r', '');
    if (text.includes('<!-- fairswarm: ')) return text.endsWith(figureMark(file));
    page ??= readIfPresent(join(out, 'report.html')) ?? '';
    return HEAT_MAP.test(text) || (text.startsWith('<svg ') && page.includes(text));
  };
}
