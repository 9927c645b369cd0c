import { looseHeadings } from '../support/csv-header.js';
import { ignoreAdvice, isIgnored, plainName, type ReadOptions, warnOfLoss } from '../support/input.js';
import { ABSENT, NO, UNLIMITED, YES } from '../support/numbers.js';
import { counted, quote } from '../support/words.js';
import { CAPACITY_COLUMNS } from './csv/users.js';

// An extra is a column, key or attribute that a community has no place for. Most are names, dates and totals. This
// file knows, for all formats, those that change the problem.

/** Whether the row, user, torrent or node that has this value counts, or why the value is refused. */
type Judge = (text: string) => boolean | string;

const OWNER = '(?:user|account|peer|torrent)?(?:is)?';
const GONE = '(?:inactive|disabled|deleted|removed|banned|suspended|paused|stopped)';
const [PRESENT_FLAG, GONE_FLAG, GONE_SINCE, STATUS, GONE_STATUS] = [
  `${OWNER}(?:active|enabled|online)`,
  `${OWNER}(?:${GONE}|offline)`,
  `${OWNER}${GONE}(?:at|on|date)`,
  `${OWNER}(?:status|state)`,
  `${GONE}|offline`,
].map((pattern) => new RegExp(`^(?:${pattern})$`, 'i'));

/** MySQL writes zeros for no date. */
const NO_DATE = /^0[-0:. ]*$/;

const LIMIT_WORD =
  /\b((rate|speed|up|down|upload|download)?limit(s|ed)?|capacity|capacities|caps?|weights?|priority|throttled?|bandwidth|max ?(rate|speed))\b/;

/** The judge of an extra's values. There is none if its name is harmless, or is to be ignored. */
export function judgeOf(name: string, options: ReadOptions): Judge | undefined {
  if (isIgnored(name, options)) return undefined;
  const plain = plainName(name);
  const flag = (text: string, ifYes: boolean): boolean | string => {
    if (YES.test(text) || NO.test(text)) return YES.test(text) === ifYes;
    return `${quote(name)} must be yes or no, found ${quote(text)}; ${ignoreAdvice(name)}`;
  };
  if (PRESENT_FLAG.test(plain)) return (text) => flag(text, true);
  if (GONE_FLAG.test(plain)) return (text) => ABSENT.test(text) || flag(text, false);
  if (GONE_SINCE.test(plain)) return (text) => ABSENT.test(text) || NO_DATE.test(text) || NO.test(text);
  if (STATUS.test(plain)) return (text) => !GONE_STATUS.test(text);
  return isLimit(name) ? limitJudge(name) : undefined;
}

/** Accepts only the values that limit nothing. Gephi gives every edge the weight 1. */
export function limitJudge(name: string): Judge {
  const isWeight = plainName(name) === 'weight';
  return (text) =>
    ABSENT.test(text) ||
    UNLIMITED.test(text) ||
    (isWeight && Number(text) === 1) ||
    `${quote(name)} is ${quote(text)}, which the rates cannot take into account; ${ignoreAdvice(name)}`;
}

function isLimit(name: string): boolean {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[^a-zA-Z]+/g, ' ').toLowerCase();
  return (
    LIMIT_WORD.test(words) ||
    (['upload', 'download'] as const).some((side) => looseHeadings([name], side, CAPACITY_COLUMNS[side]).length > 0)
  );
}

/** Whether the item at `place`, which has these extras, counts. */
export type Screen = (extras: Iterable<readonly [name: string, text: string]>, place: string) => boolean;

/** Screens many items, and adds each name's first refusal to `problems`. */
export function screenOf(options: ReadOptions, problems: string[]): Screen {
  const judges = new Map<string, Judge | undefined>();
  return (extras, place) => {
    let counts = true;
    for (const [name, text] of extras) {
      if (!judges.has(name)) judges.set(name, judgeOf(name, options));
      const verdict = judges.get(name)?.(text.trim());
      if (verdict === false) counts = false;
      if (typeof verdict !== 'string') continue;
      problems.push(`${place}: ${verdict}`);
      judges.set(name, undefined);
    }
    return counts;
  };
}

export function reportGone(source: string, count: number, noun: string, options: ReadOptions): void {
  if (count > 0)
    warnOfLoss(source, `left out ${counted(count, noun)} marked as inactive, deleted or the like`, options);
}
