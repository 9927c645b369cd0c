import { isUtf8 } from 'node:buffer';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Chardet from 'chardet';
import type Iconv from 'iconv-lite';
import { binaryFormatAdvice } from './binary-formats.js';
import { describeError, errorCode, InputError } from './errors.js';
import { byteSize, quote, shellWord } from './words.js';

export const ID_MODES = ['exact', 'merge'] as const;

export interface ReadOptions {
  /** The encoding, such as `windows-1250`, of a file without UTF-8's byte order mark. Default: detected. */
  encoding?: string;
  /** The decimal mark of a table whose numbers leave it in doubt. */
  decimal?: 'point' | 'comma';
  /** Ids that look alike are refused, unless they are kept apart (`exact`) or joined (`merge`). JSON is always exact. */
  ids?: (typeof ID_MODES)[number];
  /** Columns, keys and attributes to leave unread, although they would change the problem. */
  ignore?: readonly string[];
  /** Called for each assumption that had to be made. */
  onWarning?: (message: string) => void;
}

export interface UnitOptions extends ReadOptions {
  /** The unit that the result shall be in. Amounts in another are converted; those that name none are in this one. */
  unit?: string;
}

export interface Input {
  /** The file's name, as messages should give it. */
  source: string;
  text: string;
}

export const MAX_INPUT_BYTES = 256 * 2 ** 20;

/** Reads a text file, or standard input for `-`, gzipped or not, in any encoding. */
export async function readInput(file: string, options: ReadOptions = {}): Promise<Input> {
  const source = file === '-' ? 'standard input' : file;
  let bytes = await readBytes(file, source);
  if (bytes.toString('hex', 0, 2) === '1f8b') bytes = await gunzip(bytes, source);
  const advice = binaryFormatAdvice(bytes);
  if (advice) throw new InputError(`${source}: ${advice}`);
  // XML names its own encoding, but an editor that saves it as UTF-8 leaves that name as it was.
  const declared = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(bytes.toString('latin1', 0, 100))?.[1];
  const encoding = options.encoding ?? (declared && isUtf8(bytes) ? undefined : declared);
  const text = decodeText(bytes, source, { ...options, encoding });
  if (text.trim() === '') throw new InputError(`${source}: the file is empty`);
  return { source, text };
}

/** A warning that a program must not miss. Without `onWarning`, it goes to `process.emitWarning`. */
export function warnOfLoss(source: string, message: string, { onWarning }: ReadOptions): void {
  if (onWarning) onWarning(`${source}: ${message}`);
  else process.emitWarning(`${source}: ${message}`);
}

/** The name of a column, key or attribute without its case and punctuation. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

export function isIgnored(name: string, { ignore = [] }: ReadOptions): boolean {
  return [ignore].flat().some((ignored) => plainName(ignored) === plainName(name));
}

export function ignoreAdvice(name: string): string {
  return `to read the file without it, give --ignore ${shellWord(name.replace(/[\p{Cc},]|^-+/gu, ''))}`;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

function tooLarge(source: string, when = ''): InputError {
  return new InputError(`${source}: larger than the limit of ${byteSize(MAX_INPUT_BYTES)}${when}`);
}

async function readBytes(file: string, source: string): Promise<Buffer> {
  try {
    const stats = file === '-' ? undefined : statSync(file);
    if (stats && stats.size > MAX_INPUT_BYTES) throw tooLarge(source);
    if (stats?.isFile()) return readFileSync(file);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of (stats ? createReadStream(file) : process.stdin) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > MAX_INPUT_BYTES) throw tooLarge(source);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw errorCode(error) ? new InputError(describeError(Object.assign(error as Error, { path: source }))) : error;
  }
}

async function gunzip(bytes: Buffer, source: string): Promise<Buffer> {
  const { gunzipSync } = await import('node:zlib');
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_INPUT_BYTES });
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(source, ' once decompressed');
    throw new InputError(`${source}: damaged gzip data (${describeError(error)})`);
  }
}

/** Loads the decoders only for the rare file that needs them, as they would slow the start of every command. */
const load = createRequire(import.meta.url);
const SAMPLE_BYTES = 2 ** 16;

/** Text without its byte order mark. UTF-8's mark decides the encoding, or else `encoding`, or else detection. */
export function decodeText(data: Uint8Array, source: string, options: ReadOptions = {}): string {
  // The published types name nothing of Node's, so that a user needs no @types/node.
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const named = bytes.toString('hex', 0, 3) === 'efbbbf' ? 'UTF-8' : options.encoding;
  if (/^utf-?8$/i.test(named ?? 'UTF-8') && isUtf8(bytes) && !bytes.includes(0))
    return bytes.toString('utf8').replace(/^\uFEFF+/, '');
  const [chardet, iconv] = [load('chardet') as typeof Chardet, load('iconv-lite') as typeof Iconv];
  // Detection is slow, and learns nothing from a long start in plain ASCII.
  const from = Math.max(0, bytes.findIndex((byte) => byte > 127) - SAMPLE_BYTES / 2);
  const encoding = named ?? chardet.detect(bytes.subarray(from, from + SAMPLE_BYTES)) ?? 'UTF-8';
  const advice = 'save it as UTF-8, or name its encoding with --encoding';
  if (!iconv.encodingExists(encoding))
    throw new InputError(`${source}: unknown encoding ${quote(encoding)}; ${advice}`);
  const text = iconv.decode(bytes, encoding);
  const broken = text.search(/[\0\uFFFD]/);
  if (broken >= 0) {
    const cause = text[broken] === '\0' ? 'a zero byte, so this is not text, or is UTF-16' : `not valid ${encoding}`;
    throw new InputError(`${source}: line ${lineAt(text, broken)}: ${cause}; ${advice}`);
  }
  const word = named || encoding.startsWith('UTF') ? null : /(?<!\w)\w*[^\0-\x7f]\p{L}{0,20}/u.exec(text);
  if (word) {
    options.onWarning?.(
      `${source} is not UTF-8, and was read as ${encoding}: line ${lineAt(text, word.index)} has ${quote(word[0])}. ` +
        'If that is misspelt, name the encoding, as in --encoding windows-1250.',
    );
  }
  return text;
}
