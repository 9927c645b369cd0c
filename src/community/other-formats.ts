import { InputError } from '../support/errors.js';
import type { Input } from '../support/input.js';

const model = (format: string): string =>
  `this is a model in ${format} format; to solve it, use \`fairswarm solve-model\``;
const graph = (format: string): string => `this is a graph in ${format} format; save it as GraphML`;

/** Patterns for the start of a text without its leading comments. */
const STARTS: [RegExp, string][] = [
  [/^(min|max)(imi[sz]e\s*[\r\n]|(imi[sz]e|imum)?(\s+[\w.]+)? ?:)/i, model('LP')],
  [/^(min|max)(imi[sz]e|imum)?\s[^]*[\r\n]\s*(subject to|such that|s\.?t\.?)\s/i, model('LP')],
  [/^((NAME|OBJSENSE)\b[^]{0,500}[\r\n])?ROWS[ \t]*[\r\n]/, model('MPS')],
  [/^g\d+( +\d+)*\s*(#.*)?[\r\n]+ *\d+ +\d+ +\d+/, model('NL')],
  [
    /^(data;|(set|param|var) \w+\s*[;:{>])/,
    'this is a model in AMPL; `fairswarm solve-model` takes models as LP, MPS or NL',
  ],
  [/^(<\?xml[^>]*>\s*)?<gexf\b/, graph('GEXF')],
  [/^((Creator|Version) .*\s+)*graph\s*\[/, graph('GML')],
  [/^(strict )?(di)?graph\b[^\r\n{]*\s*\{/, graph('DOT')],
  [/^\*(vertices|network)\b/i, graph('Pajek')],
  [/^<\?xml[^]*(<Workbook\b|<office:document\b)/, 'this is a workbook in XML; save the sheet as CSV'],
  [/^(<\?xml[^>]*>\s*)?<(!doctype html|html|table)\b/i, 'this is a web page (HTML); save its table as CSV'],
  [
    /^(PRAGMA \w|BEGIN TRANSACTION;|SET \w+ ?=|(CREATE|DROP) TABLE |INSERT INTO )/,
    'this is an SQL dump; export its tables as CSV',
  ],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer; fetch the file itself with `git lfs pull`'],
];

/**
 * Runs `parse`. If it refuses an input that is in another known format, the error names that format. The patterns are
 * tried only then, since a table's title may look like anything.
 */
export async function namingOtherFormats<Value>(inputs: Input[], parse: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await parse();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    for (const { source, text } of inputs) {
      const start = withoutComments(text.slice(0, 100_000));
      const advice = STARTS.find(([pattern]) => pattern.test(start))?.[1];
      if (advice) throw new InputError(`${source}: ${advice}`);
    }
    throw error;
  }
}

function withoutComments(text: string): string {
  return text.replace(/^(\s|\/\*[^]*?\*\/;?|(\\|#|--|\/\/|\*(?!vertices|network)).*)+/i, '');
}
