import { counted } from './dom.js';
import { allSessions, canUpload, data, isFollowed, iterationOf, leecherOf, uploadersOf } from './run.js';

/** Of a large run, a column has at most this many nodes. Nodes without any flow fill it up only to the second number. */
const MOST_NODES = 16;
const MOST_IDLE = 6;

/**
 * What the picture draws on a slide: the uploaders, sessions and downloaders from top to bottom, and the edges as
 * pairs of an uploader and a session. A note says what was left out.
 */
export function layoutOf(slide, focus) {
  if (data.whole) return arranged(allSessions, edgesTo(allSessions));
  const { user, session } = focus;
  const transfers = data.calls[slide.call]?.flows?.transfers ?? [];
  const [all, which] = user === undefined ? fixedAround(slide) : [allSessions.filter((s) => isFollowed(s, focus)), ' that you follow'];
  const own = all.slice(0, MOST_NODES);
  const edges = edgesTo(own);
  const candidates = [...new Set(edges.map(([uploader]) => uploader))];
  const uploaders = busiest(candidates, transfers.flatMap(([u, s, amount]) => (own.includes(s) ? [[u, amount]] : [])), 0);
  // A followed user's own upload is drawn too.
  const reachable = session === undefined ? allSessions.filter((s) => canUpload(user, s)) : [];
  const fed = busiest(reachable, transfers.flatMap(([u, s, amount]) => (u === user ? [[s, amount]] : [])), own.length);
  const parts = [
    own.length > 0 && partOf(own, all, 'session') + which,
    own.length > 0 && partOf(uploaders, candidates, 'possible uploader'),
    reachable.length > 0 && `${partOf(fed, reachable, 'session')} to which ${data.users[user].id} can upload`,
  ].filter(Boolean);
  const drawn = [...edges.filter(([u]) => uploaders.includes(u)), ...fed.map((s) => [user, s])];
  return arranged([...own, ...fed], drawn, parts.length > 0 ? `The picture has ${new Intl.ListFormat('en').format(parts)}.` : '');
}

/** The sessions of the slide's iteration, or of the nearest, and what to call them. */
function fixedAround(slide) {
  const ended = iterationOf(slide) ?? data.passes[slide.pass]?.at(slide.fixedThrough > 0 ? -1 : 0);
  return ended && !ended.uncertain ? [ended.sessions, ` that iteration ${ended.iteration} fixes`] : [allSessions, ''];
}

function edgesTo(sessions) {
  return sessions.flatMap((s) => uploadersOf(s).map((uploader) => [uploader, s]));
}

/** The candidates with the largest totals, as many as fit in a column that has `taken` nodes already. */
function busiest(candidates, amounts, taken) {
  const totals = new Map();
  for (const [key, amount] of amounts) totals.set(key, (totals.get(key) ?? 0) + amount);
  const count = Math.min(MOST_NODES - taken, Math.max(totals.size, MOST_IDLE - taken));
  return candidates.toSorted((a, b) => (totals.get(b) ?? 0) - (totals.get(a) ?? 0)).slice(0, count);
}

function partOf({ length: part }, { length: whole }, noun) {
  return `${part < whole ? `${part} of ` : ''}the ${whole === 1 ? noun : counted(whole, noun)}`;
}

function arranged(sessions, edges, note = '') {
  // Each user stands level with their sessions, so that few lines cross.
  const byMeanPlace = (links) => {
    const places = new Map(links.map(([user]) => [user, []]));
    for (const [user, s] of links) places.get(user).push(sessions.indexOf(s));
    const mean = (user) => places.get(user).reduce((a, b) => a + b) / places.get(user).length;
    return [...places.keys()].sort((a, b) => mean(a) - mean(b) || a - b);
  };
  const downloaders = byMeanPlace(sessions.map((s) => [leecherOf(s), s]));
  return { uploaders: byMeanPlace(edges), sessions, downloaders, edges, note };
}
