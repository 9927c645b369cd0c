import { withUnit } from '../../community/unit-label.js';
import type { Hold, InspectedCall, InspectedIteration, Session } from '../../inspect/types.js';
import { figure } from '../../inspect/values.js';
import { grouped } from '../../support/words.js';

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

export function holdText({ cause, sessions, uploaders = [] }: Hold, most: number): string {
  const who = some(sessions, most, sessionText);
  const them = sessions.length === 1 ? 'it' : 'them';
  if (cause === 'download') return `${who}: the leecher's download is used up.`;
  if (cause === 'floor') return `${who}: any more for ${them} would take the total throughput below the floor.`;
  if (uploaders.length === 0) return `${who}: nobody can upload to ${them}.`;
  return `${who}: all who can upload to ${them} are saturated (${some(uploaders, most, idText, ', ')}), and feed no faster session that could give way.`;
}
