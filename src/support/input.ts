import { createReadStream, readFileSync, statSync } from 'node:fs';
import { binaryFormatAdvice } from './binary-formats.js';
import { describeError, errorCode, InputError } from './errors.js';
import { byteSize, quote } from './words.js';

export interface ReadOptions {
  /** The encoding of a file that does not mark its own, such as `windows-1250`. */
  encoding?: string;
  /** The decimal mark of a table whose numbers leave it in doubt. */
  decimal?: 'point' | 'comma';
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
  if (startsWith(bytes, '1f8b')) bytes = await gunzip(bytes, source);
  const advice = binaryFormatAdvice(bytes);
  if (advice) throw new InputError(`${source}: ${advice}`);
  const text = (await decode(bytes, source, options)).replace(/^\uFEFF+/, '');
  if (text.includes('\0')) {
    throw new InputError(
      `${source}: line ${lineAt(text, text.indexOf('\0'))}: a zero byte, so this is not a text file`,
    );
  }
  if (text.trim() === '') throw new InputError(`${source}: the file is empty`);
  return { source, text };
}

/** Warns of input that may change the rates. Without `onWarning`, it goes to `process.emitWarning`. */
export function warnOfLoss(source: string, message: string, { onWarning }: ReadOptions): void {
  if (onWarning) onWarning(`${source}: ${message}`);
  else process.emitWarning(`${source}: ${message}`);
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

function startsWith(bytes: Buffer, hex: string): boolean {
  return bytes.toString('hex', 0, hex.length / 2) === hex;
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

/** The encoding that a byte-order mark, or the zero bytes of wide characters, reveal. */
function markedEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(head)) return 'utf-32le';
  if (/^0000(feff|00..)/.test(head)) return 'utf-32be';
  if (/^(fffe|..00..00)/.test(head)) return 'utf-16le';
  if (/^(feff|00..00)/.test(head)) return 'utf-16be';
  return undefined;
}

async function decode(bytes: Buffer, source: string, options: ReadOptions): Promise<string> {
  const { isUtf8 } = await import('node:buffer');
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 100))?.[1];
  const named = startsWith(bytes, 'efbbbf') ? 'utf-8' : (markedEncoding(bytes) ?? options.encoding);
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  const encoding = named ?? (/^utf/i.test(declared ?? '') ? undefined : declared);
  if (/^utf-?8$/i.test(encoding ?? 'utf-8') && isUtf8(bytes)) return bytes.toString('utf8');

  const { default: iconv } = await import('iconv-lite');
  const chosen = encoding ?? 'windows-1252';
  if (!iconv.encodingExists(chosen)) throw new InputError(`${source}: unknown encoding ${quote(chosen)}`);
  const text = iconv.decode(bytes, chosen);
  const broken = text.indexOf('\uFFFD');
  if (broken >= 0) {
    const advice = 'save it as UTF-8, or name its encoding with --encoding';
    throw new InputError(`${source}: line ${lineAt(text, broken)}: not valid ${encoding ?? 'UTF-8'}; ${advice}`);
  }
  if (!encoding) {
    const at = text.search(/[^\0-\x7f]/);
    const word = /^\p{L}*/u.exec(text.slice(at + 1, at + 20))?.[0] ?? '';
    const example = (/\w*$/.exec(text.slice(Math.max(0, at - 20), at))?.[0] ?? '') + text[at] + word;
    options.onWarning?.(
      `${source} is not UTF-8, so it was read as windows-1252: line ${lineAt(text, at)} has ${quote(example)}. ` +
        'If that is misspelt, name the code page, as in --encoding windows-1250.',
    );
  }
  return text;
}
