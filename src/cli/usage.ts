import type { Argv } from 'yargs';
import { InputError } from '../support/errors.js';
import { quote, suggestion } from '../support/words.js';

/** What yargs knows of the command that it is parsing. Its types leave this out. */
interface Introspection {
  getOptions: () => { key: Record<string, boolean>; boolean: string[] };
}

/** A complaint of yargs, with a suggestion where a command or flag is misspelt. */
export function usageError(message: string, args: readonly string[], commands: string[], parser: Argv): InputError {
  const command = commands.find((name) => name === args.find((arg) => !arg.startsWith('-')));
  const help = `\nSee \`fairswarm ${command ? `${command} ` : ''}--help\`.`;
  if (!command && args.length > 0 && !args[0].startsWith('-')) {
    return new InputError(`unknown command ${quote(args[0])}${suggestion(args[0], commands)}${help}`);
  }
  const { key, boolean } = (parser as unknown as Introspection).getOptions();
  const flags = [...Object.keys(key), ...boolean.map((name) => `no-${name}`)].map((name) => `--${name}`);
  const unknown = args
    .map((arg) => arg.split('=')[0])
    .filter(
      (arg) => /^--\w/.test(arg) && !flags.includes(arg.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)),
    )
    .map((arg) => `unknown flag ${quote(arg)}${suggestion(arg, flags)}`);
  if (unknown.length > 0) return new InputError(unknown.join('\n') + help);
  const choice = /Argument: (\S+), Given: "(.*)", Choices: (.*)/.exec(message);
  if (!choice)
    return new InputError(
      message.replace(/^Not enough non-option arguments.*/, 'a file or folder is missing from the command') + help,
    );
  const choices = choice[3].replaceAll('"', '');
  return new InputError(
    `--${choice[1]}: expected one of ${choices}, found ${quote(choice[2])}${suggestion(choice[2], choices.split(', '))}`,
  );
}
