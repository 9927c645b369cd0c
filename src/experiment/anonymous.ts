// Results get published, so they name no host and no user. A solver's error may quote both, and so may a path.
import { homedir } from 'node:os';
import { basename } from 'node:path';

/** A folder's name may have a few spaces. */
const FOLDERS = /(?<![\w.…)])\/+(?:[^\s/'":]+(?: [^\s/'":,;]+){0,3}\/+)+/g;
const HOME = /\/(?:home\w*|users)\/([^\s/'":]+)/gi;
/** As in `27000@licences.example.org`, but not `highs@1.12.0`. */
const ADDRESS = /[\w.-]+@(?:<host>|[a-z][\w-]*(?:\.[\w-]+)+)/gi;

function replaceWord(text: string, word: string, by: string, tail = ''): string {
  const literal = word.replace(/[^\w\s]/g, (character) => `\\${character}`);
  return word ? text.replace(new RegExp(`(?<![a-z\\d<])${literal}(?![a-z\\d])${tail}`, 'gi'), by) : text;
}

/** With or without its domain. */
function withoutHost(text: string, host: string): string {
  return replaceWord(text, host.split('.')[0], '<host>', '(?:\\.[a-z\\d-]+)*');
}

/** Without this process's user, and any whose home folder the context names. `root` is nobody's name. */
function withoutUsers(text: string, context = text): string {
  const homes = [...context.matchAll(HOME)].map(([, user]) => user);
  return [process.env.USER ?? '', basename(homedir()), ...homes]
    .filter((user) => user !== 'root')
    .reduce((rest, user) => replaceWord(rest, user, '<user>'), text);
}

/** A solver's option may name a file. The rest of its path stays, since it may tell two sets of options apart. */
export function anonymousValue<Value>(value: Value): Value | string {
  return typeof value === 'string' && value.startsWith('/') ? withoutUsers(value) : value;
}

/** A line that was written on `host`, with files named without their folders. */
export function anonymousLine(line: string, host: string, context = line): string {
  const bare = withoutHost(line.replace(FOLDERS, '…/'), host);
  return withoutUsers(bare.replace(ADDRESS, '<user>@<host>'), context);
}

interface Texts {
  message?: string;
  failure?: { said: string; errorLine?: string };
}

/** A message's later lines never leave the batch's folder. They keep their paths, so that the command can be pasted. */
export function anonymous<Stored extends Texts>(result: Stored, host: string): Stored {
  const { message, failure } = result;
  const clean = (line: string): string => anonymousLine(line, host, `${message} ${failure?.errorLine}`);
  return {
    ...result,
    ...(message && { message: withoutHost(message.replace(/.*/, clean), host) }),
    ...(failure && {
      failure: { ...failure, said: clean(failure.said), errorLine: failure.errorLine && clean(failure.errorLine) },
    }),
  };
}
