import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import Handlebars from 'handlebars';
import { describeError, InputError } from './errors.js';
import { decodeText } from './input.js';
import { packagePath } from './package.js';
import { quote, suggestion } from './words.js';

/**
 * Renders the template of this name, such as `model.lp`. Only templates of HTML escape what they are given.
 * `texts` are plain texts that are used for partials without a template.
 */
export type Render = (name: string, view: object, texts?: Record<string, string>) => string;

/** The templates of a folder: their text and their file, by name. */
export function templatesIn(folder: string): Map<string, { file: string; text: string }> {
  if (!existsSync(folder)) throw new InputError(`${folder}: no such folder of templates`);
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.hbs'));
  return new Map(
    files.sort().map((name) => {
      const file = join(folder, name);
      const text = decodeText(readFileSync(file), file).replaceAll('\r\n', '\n');
      return [name.slice(0, -'.hbs'.length).replaceAll(sep, '/'), { file, text }];
    }),
  );
}

/** The packaged templates, each replaced by the file of the same name in the user's folder, if there is one. */
export function loadTemplates(folder?: string): Render {
  const packaged = templatesIn(packagePath('templates'));
  const own = folder === undefined ? undefined : templatesIn(folder);
  if (own && ![...own.keys()].some((name) => packaged.has(name) || name.startsWith('ampl/'))) {
    const hint = suggestion([...own.keys()].at(0) ?? '', packaged.keys());
    throw new InputError(
      `${folder}: no file here has the name of a packaged template, such as ${quote('model.lp.hbs')}${hint}`,
    );
  }
  const handlebars = Handlebars.create();
  const compiled = new Map<string, Handlebars.TemplateDelegate>();
  for (const [name, { file, text }] of [...packaged, ...(own ?? [])]) {
    const template = handlebars.compile(text, { strict: true, preventIndent: true, noEscape: !name.endsWith('.html') });
    const naming: Handlebars.TemplateDelegate = (view: object, options) => {
      try {
        return template(view, options);
      } catch (error) {
        throw error instanceof InputError ? error : new InputError(`${file}: ${describeError(error)}`);
      }
    };
    compiled.set(name, naming);
    handlebars.registerPartial(name, naming);
  }
  return (name, view, texts = {}) => {
    for (const [partial, text] of Object.entries(texts))
      if (!compiled.has(partial)) handlebars.registerPartial(partial, () => text);
    const template = compiled.get(name);
    if (!template) throw new Error(`there is no template ${name}`);
    return template(view);
  };
}
