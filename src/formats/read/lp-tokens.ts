import type { Sense } from '../../model/types.js';
import { quote } from '../../support/words.js';
import { UNSUPPORTED } from './parsed.js';
import { INFINITY_WORD, type Source } from './source.js';

const HEADINGS = {
  minimise: 'min(?:imi[sz]e|imum)?',
  maximise: 'max(?:imi[sz]e|imum)?',
  rows: String.raw`subject\s+to|such\s+that|s\.t\.?|st\.?`,
  unsupported: String.raw`semi-continuous|semis?|sos|lazy\s+constraints|user\s+cuts|general\s+constraints`,
  bounds: 'bounds?',
  binaries: 'bin(?:ary|aries)?',
  generals: 'gen(?:erals?)?|int(?:egers?)?',
  end: 'end',
};
export type Section = keyof typeof HEADINGS;

export interface Token {
  /** A label is a name with a colon, which `text` leaves out. `eof` stands for the end of the file. */
  kind: 'number' | 'name' | 'label' | 'sense' | 'symbol' | 'heading' | 'eof';
  text: string;
  line: number;
}

export interface Tokens {
  peek: (ahead?: number) => Token;
  take: () => Token;
  /** Takes the next token if it is this symbol. */
  skip: (symbol: string) => boolean;
  fail: (token: Token, expected: string, advice?: string) => never;
}

export const SENSES: Record<string, Sense> = {
  '<': '<=',
  '<=': '<=',
  '=<': '<=',
  '>': '>=',
  '>=': '>=',
  '=>': '>=',
  '=': '=',
  '==': '=',
};

// CPLEX also allows / anywhere and ( or , in front, but x/2, 2(x + y) and 1,000x would then pass for names.
const FIRST = 'a-z_!"#$%&?@`\'{}|~';
const LATER = `${FIRST}\\d(),.;`;
const KINDS = ['number', 'heading', 'name', 'sense', 'symbol'] as const;
const HEADING = `(?:${Object.values(HEADINGS).join('|')})(?![${LATER}])`;
const TOKEN = new RegExp(
  String.raw`[ \t]*(?:((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)|(${HEADING})|([${FIRST}][${LATER}]*)|(=[<>=]?|[<>]=?)|(->|[-+*^[\]/]))`,
  'iy',
);
const LABEL = new RegExp(String.raw`[ \t]*([${LATER}]+)[ \t]*:`, 'iy');
const SECTIONS = Object.entries(HEADINGS).map(([section, words]) => ({
  section,
  pattern: new RegExp(`^(?:${words})$`, 'i'),
}));

export function sectionOf(text: string): Section | undefined {
  return SECTIONS.find(({ pattern }) => pattern.test(text))?.section as Section | undefined;
}

/** The tokens of an LP file. `onComment` hears of each line that is only a comment. */
export function tokensOf(source: Source, onComment: (text: string) => void): Tokens {
  let queue: Token[] = [];
  let head = 0;
  // Such a section has a syntax of its own, so its first line is refused unread. Some writers leave empty ones.
  let unsupported: Token | undefined;

  function readLine(): void {
    const whole = source.next();
    const line = source.line();
    if (whole === undefined) return void queue.push({ kind: 'eof', text: '', line });
    const mark = whole.indexOf('\\');
    const text = (mark < 0 ? whole : whole.slice(0, mark)).trimEnd();
    if (text === '' && mark >= 0) onComment(whole.slice(mark + 1).trim());
    const lastColon = text.lastIndexOf(':');
    for (let at = 0; at < text.length;) {
      LABEL.lastIndex = TOKEN.lastIndex = at;
      const label = at < lastColon && LABEL.exec(text);
      const found = label || TOKEN.exec(text);
      if (unsupported && (label || !found?.[2])) source.fail(refusalOf(unsupported.text), unsupported.line);
      if (!found) return source.fail(strayCharacter(text.slice(at), queue.at(-1)));
      at += found[0].length;
      let group = 1;
      while (!found[group]) group++;
      const word = found[group];
      const kind = label ? 'label' : KINDS[group - 1];
      if (label && at === text.length && sectionOf(word)) source.fail(`the heading ${quote(word)} takes no colon`);
      if (kind === 'name' && word.includes('(') !== word.includes(')'))
        source.fail(`the name ${quote(word)} has an unmatched bracket; a name cannot hold a space or a sign`);
      queue.push({ kind: kind === 'name' && INFINITY_WORD.test(word) ? 'number' : kind, text: word, line });
      const opens = kind === 'heading' && found.index === 0 && sectionOf(word) === 'unsupported';
      unsupported = opens ? queue.at(-1) : undefined;
    }
  }

  const peek = (ahead = 0): Token => {
    if (head === queue.length) [queue, head] = [[], 0];
    while (head + ahead >= queue.length) readLine();
    return queue[head + ahead];
  };
  const take = (): Token => {
    const token = peek();
    head++;
    return token;
  };
  return {
    peek,
    take,
    skip: (symbol) => peek().kind === 'symbol' && peek().text === symbol && Boolean(take()),
    fail({ kind, text, line }, expected, advice) {
      if (kind === 'eof') return source.fail(`the file is cut off: expected ${expected}`, line);
      const found = kind === 'heading' ? `the keyword ${quote(text)}` : quote(kind === 'label' ? `${text}:` : text);
      return source.fail(`expected ${expected}, found ${found}${advice ? `; ${advice}` : ''}`, line);
    },
  };
}

function refusalOf(heading: string): string {
  if (/^sos/i.test(heading)) return UNSUPPORTED.sos;
  return /^semi/i.test(heading) ? UNSUPPORTED.semi : `the section ${quote(heading)} is not supported`;
}

const ADVICE: Partial<Record<string, string>> = {
  ';': 'a row ends with its line, and a comment begins with \\',
  ',': 'numbers have a decimal point and no separators, and names are separated by spaces',
  '(': 'the format has no brackets around sums, so multiply them out',
  ':': 'the name of a row or of the objective is one word before a colon',
};

function strayCharacter(rest: string, before?: Token): string {
  const [character] = rest.replace(/^[ \t]+/, '');
  if (character === ':' && before?.kind === 'heading') return `the heading ${quote(before.text)} takes no colon`;
  if (character === ':' && /^s[12]$/i.test(before?.text ?? '')) return UNSUPPORTED.sos;
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  if (/[^ -~]/.test(character))
    return `unexpected ${quote(character)} (U+${code}); outside comments, an LP file is ASCII`;
  return `unexpected ${quote(character)}${ADVICE[character] ? `; ${ADVICE[character]}` : ''}`;
}
