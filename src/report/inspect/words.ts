import { withUnit } from '../../community/unit-label.js';
import type { Capacity, Hold, InspectedCall, InspectedIteration, Session } from '../../inspect/types.js';
import { figure } from '../../inspect/values.js';
import { counted, grouped } from '../../support/words.js';

export const STEP_TITLES: Record<InspectedCall['step'], string> = {
  'min-rate': 'step 1',
  throughput: 'step 2',
  level: 'step 4',
  select: 'step 6',
  confirm: 'the confirming LP',
  probe: "the method's own model",
};

export const REPAIRS: Record<NonNullable<InspectedIteration['repair']>, string> = {
  'too-many': 'step 6 named sessions that can rise',
  'none-stuck': 'step 6 named nobody',
  'no-answer': 'step 6 gave no answer',
};

/** What found an iteration's stuck sessions. */
export function meansOf({ by, repair }: InspectedIteration, variant: string): string {
  const parts = variant.split('+');
  if (repair) return 'guard';
  if (by === 'select') return parts.includes('relaxed') ? 'relaxed MIP' : 'MIP';
  if (by === 'confirm') return 'LP';
  return by === 'method' ? parts[0] : by;
}

/** Names a flow model other than the paper's. */
export function flowsText(flows: string): string {
  return flows === 'edges' ? '' : `, flows ${flows}`;
}

export { figure };

export function amount(value: number, unit?: string): string {
  return withUnit(figure(value), unit);
}

/** An id as it is, or in quotes if it could be misread in a list. */
function idText(id: string): string {
  return /^[\p{L}\p{N}_.-]+$/u.test(id) ? id : JSON.stringify(id);
}

export function sessionText({ torrent, user }: Session): string {
  return `(${idText(torrent)},${idText(user)})`;
}

/** The first `most` items, and how many more there are. */
export function some<Item>(items: readonly Item[], most: number, text: (item: Item) => string, joint = ' '): string {
  const more = items.length > most ? ` and ${grouped(items.length - most)} more` : '';
  return items.slice(0, most).map(text).join(joint) + more;
}

/** A reason with the sum that gives its rate. Of its users, `most` are named. */
export function holdText(hold: Hold, most: number): string {
  const { cause, rate, sharing, uploaders = [], downloaders = [], upload, download, floor = 0 } = hold;
  const owned = (
    ids: string[],
    noun: string,
    kind: string,
    { capacity = 0, left = 0 }: Partial<Capacity> = {},
  ): string => {
    const who =
      ids.length === 1
        ? `${idText(ids[0])} has`
        : `${counted(ids.length, noun)} (${some(ids, most, idText, ', ')}) have`;
    const rest = ` left (${figure(capacity)} less ${figure(capacity - left)} for sessions fixed earlier)`;
    return `${who} ${figure(left)} of ${kind}${figure(left) === figure(capacity) ? '' : rest}`;
  };
  const shared = sharing > 1 ? `shared by ${grouped(sharing)} sessions: ${figure(rate)} each` : 'all for this session';
  const [sent, taken] = [
    owned(uploaders, 'uploader', 'upload', upload),
    owned(downloaders, 'leecher', 'download', download),
  ];
  if (cause === 'download') return `${taken}, ${shared}.`;
  if (uploaders.length === 0) return 'Nobody who could upload has any upload left.';
  if (cause === 'upload') return `${sent}, ${shared}. Nobody else has any left for ${sharing > 1 ? 'them' : 'it'}.`;
  const others = `other sessions of ${downloaders.length > 1 ? 'those leechers' : idText(downloaders[0])}`;
  return [
    `To keep the total at its floor, the free sessions must carry ${figure(floor)}, but ${sent}.`,
    `${taken}, and the missing ${figure(floor - (upload?.left ?? 0))} can only go to ${others}.`,
    `That leaves ${figure(rate * sharing)}, ${shared}.`,
  ].join(' ');
}
