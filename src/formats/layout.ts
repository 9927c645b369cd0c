import type { Block, Note } from '../model/types.js';
import { InputError } from '../support/errors.js';
import type { Render } from '../support/templates.js';
import { unicodeEscape } from '../support/words.js';
import { namesOf } from './names.js';
import { type Output, streamTo } from './output.js';

/**
 * Registers a bulk section, and returns the mark that stands for it in a template. A section with a `field` must be
 * used: a user's template that is older than the field would otherwise change the model.
 */
export type Bulk = (write: (out: Output) => void, field?: string) => string;

export class MissingField extends InputError {}

/** Renders a template, and streams each bulk section into the place where the template put its mark. */
export function writeLayout(file: string, render: Render, template: string, view: (bulk: Bulk) => object): void {
  const sections: ((out: Output) => void)[] = [];
  const required = new Map<string, string>();
  const bulk: Bulk = (write, field) => {
    const mark = `\0${sections.push(write) - 1}\0`;
    if (field) required.set(mark, field);
    return mark;
  };
  const text = render(template, view(bulk));
  for (const [mark, field] of required) {
    if (!text.includes(mark))
      throw new MissingField(
        `the template ${template}.hbs leaves out ${field}, which this model needs; see the packaged one`,
      );
  }
  streamTo(file, (out) => {
    // A section ends its own last line, and an empty one leaves no blank line.
    text
      .split(/\0(\d+)\0\n?/)
      .forEach((part, i) => (i % 2 ? sections[Number(part)](out) : out.bytes(Buffer.from(part))));
  });
}

/** Notes as single short lines of ASCII, so that no user's text can leave its comment. */
export function noteLines(notes: readonly Note[]): { label: string; text: string }[] {
  return notes.map(([label, text]) => ({
    label: `${label}:`.padEnd(11),
    text: text.replace(/[^ -~]/g, unicodeEscape).slice(0, 140),
  }));
}

/** Each name of a block between two fixed texts. */
export function writeEach(out: Output, block: Block, before: string, after: string): void {
  const names = namesOf(block);
  for (let i = 0; i < block.count; i++) {
    out.text(before);
    out.name(names, i);
    out.text(after);
  }
}
