import { foldedSum } from '../../inspect/values.js';

/** Terms that differ only in one part of their names, for which `@` stands, and those parts as ranges of indices. */
type AlikeTerms = [pattern: string, ranges: number[][]];

type Text = string | [folded: string, hidden: AlikeTerms[]];
/** The users that a row or column is named after, and then the texts of its cells, of which the first is its name. */
type Line = [users: number[], ...cells: number[]];
/** A part of a folded term's name, and the users whose term that makes it. */
type Part = [part: string, owners: number[]];

export interface Names {
  /** The users that a row or column is named after. */
  usersOf: (name: string) => number[];
  leechersOf: (torrentLabel: string) => number[];
}

const termsIn = (sum: string): string[] => sum.split(/ (?=[+-] )/);

/** A sum that was spelt out, as it reads when no user is followed. */
export function shortSum(sum: string): string {
  return foldedSum(termsIn(sum), String, () => false);
}

/** Rows and their texts recur in every iteration, so the page stores each once and refers to it by its index. */
export class LineStore {
  /** Of the JSON of all that is stored. */
  bytes = 0;
  readonly texts: Text[] = [];
  readonly lines: Line[] = [];
  readonly parts: Part[] = [];
  private readonly indices = new Map<string, number>();

  line(cells: string[], names: Names): number {
    const texts = cells.map((cell) => this.sum(cell, names, cells[0]));
    return this.stored<Line>(this.lines, `line ${texts.join()}`, () => [names.usersOf(cells[0]), ...texts]);
  }

  text(text: string): number {
    return this.stored(this.texts, `text ${text}`, () => text);
  }

  /**
   * A long sum is folded, but the reader may follow any user, whose terms must then be seen. A row can have a term for
   * every session, so those are stored as patterns.
   */
  sum(text: string, { usersOf, leechersOf }: Names, row = ''): number {
    return this.stored<Text>(this.texts, `sum ${text}`, () => {
      const folded = shortSum(text);
      if (folded === text) return text;
      const patterns = new Map<string, number[]>();
      for (const term of termsIn(text).slice(2, -1)) {
        // A term is the last user's in its name, as a flow is its leecher's. An upload to a swarm is all its leechers'.
        const [swarm, torrent] = (row.startsWith('upload(') && /\(([^(,]+),(?=[^,]+\)$)/.exec(term)) || [];
        const part = swarm ?? /([^(,]+,)?[^(,]+\)$/.exec(term)?.[0];
        const users = usersOf(term.slice(term.lastIndexOf(' ') + 1)).slice(-1);
        if (part === undefined || users.length === 0) continue;
        const pattern = term.replaceAll(part, '@');
        const index = this.stored<Part>(this.parts, `part ${part}`, () => [
          part,
          torrent ? leechersOf(torrent) : users,
        ]);
        if (!patterns.get(pattern)?.push(index)) patterns.set(pattern, [index]);
      }
      return [folded, [...patterns].map(([pattern, ends]): AlikeTerms => [pattern, rangesOf(ends)])];
    });
  }

  private stored<Item>(list: Item[], key: string, create: () => Item): number {
    const known = this.indices.get(key);
    if (known !== undefined) return known;
    const item = create();
    this.bytes += JSON.stringify(item).length + 1;
    this.indices.set(key, list.length);
    return list.push(item) - 1;
  }
}

/** Each is its first number and, if that is another, its last. */
function rangesOf(numbers: number[]): number[][] {
  const ranges: number[][] = [];
  for (const number of numbers.sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last?.at(-1) === number - 1) last[1] = number;
    else ranges.push([number]);
  }
  return ranges;
}
