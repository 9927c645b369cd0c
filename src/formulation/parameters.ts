// A switch's parameters, as a variant's name sets them: `3+name:k=4:m=2`.
import { DECIMAL } from '../support/numbers.js';
import { quote, suggestion } from '../support/words.js';
import type { SwitchParameters, ParameterValue } from './switch.js';

/** Text values stand in names of variants and folders, and in lists separated by commas. */
export const PARAMETER_TEXT = /^[\w.-]{1,40}$/;
export const PARAMETER_NAME = /^[a-z]\w{0,31}$/i;

/** The defaults with the `assignments`, each as in `k=4`, laid over them. A value has the type of its default. */
export function setParameters(
  defaults: SwitchParameters,
  assignments: readonly string[],
  refuse: (cause: string) => never,
): SwitchParameters {
  const names = Object.keys(defaults);
  const given = new Map<string, ParameterValue>();
  for (const assignment of assignments) {
    const [, typed, text] =
      /^([^=]+?)\s*=\s*(.+)$/s.exec(assignment) ?? refuse(`expected NAME=VALUE after ":", found ${quote(assignment)}`);
    const hint = names.length > 0 ? suggestion(typed, names) || `; it has ${names.join(', ')}` : '; it has none';
    const name =
      names.find((each) => each === typed) ??
      names.find((each) => each.toLowerCase() === typed.toLowerCase()) ??
      refuse(`unknown parameter ${quote(typed)}${hint}`);
    if (given.has(name)) refuse(`the parameter ${name} is set twice`);
    const list = text.includes(',') ? '; only an experiment takes a list of values' : '';
    const value = readValue(text, defaults[name], (kind) =>
      refuse(`the parameter ${name} must be ${kind}, found ${quote(text)}${list}`),
    );
    given.set(name, value);
  }
  return { ...defaults, ...Object.fromEntries(given) };
}

function readValue(text: string, like: ParameterValue, refuse: (kind: string) => never): ParameterValue {
  if (typeof like === 'boolean') return /^(true|false)$/i.test(text) ? /^t/i.test(text) : refuse('true or false');
  if (typeof like === 'string')
    return PARAMETER_TEXT.test(text) ? text : refuse('up to 40 letters, digits, dots, hyphens and _');
  // Adding 0 turns -0 into 0, which has the same name.
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) + 0 : refuse('a finite number');
}

/** As in `:k=4:m=2`: sorted by name and without the defaults, so that one setting has one spelling. */
export function parameterSuffix(values: SwitchParameters = {}, defaults: SwitchParameters = {}): string {
  return Object.keys(values)
    .filter((name) => values[name] !== defaults[name])
    .sort()
    .map((name) => `:${name}=${String(values[name]).replace('e+', 'e')}`)
    .join('');
}
