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
  const transfers = data.calls[slide.call]?.flows?.transfers ?? [];
  return focus.user === undefined ? iterationPart(slide, transfers) : neighbourhood(focus, transfers);
}

/** The sessions that the slide's iteration fixes, and their uploaders. */
function iterationPart(slide, transfers) {
  const iterations = data.passes[slide.pass]?.iterations ?? [];
  const ended = iterationOf(slide) ?? iterations.at(slide.fixedThrough > 0 ? -1 : 0);
  const known = ended && !ended.uncertain;
  const all = known ? ended.sessions : allSessions;
  const sessions = all.slice(0, MOST_NODES);
  const { edges, text } = feeding(sessions, transfers);
  const which = known ? ` that iteration ${ended.iteration} fixes` : '';
  return arranged(sessions, edges, `Drawn are ${partOf(sessions.length, all.length, 'session')}${which}, and ${text}.`);
}

/** The followed sessions and their uploaders and, unless one session was chosen, those to which their user uploads. */
function neighbourhood(focus, transfers) {
  const { user, session } = focus;
  const all = allSessions.filter((s) => isFollowed(s, focus));
  const own = all.slice(0, MOST_NODES);
  const reachable = session === undefined ? allSessions.filter((s) => canUpload(user, s)) : [];
  const sent = transfers.filter(([uploader]) => uploader === user).map(([, s, amount]) => [s, amount]);
  const fed = busiest(reachable, sent, own.length);
  const { edges, text } = feeding(own, transfers);
  const { id } = data.users[user];
  const parts = [
    own.length > 0 && `${session === undefined ? partOf(own.length, all.length, 'session') : 'one session'} of ${id}, ${text}`,
    reachable.length > 0 && `${partOf(fed.length, reachable.length, 'session')} to which ${id} can upload`,
  ].filter(Boolean);
  const note = parts.length > 0 ? `Drawn are ${parts.join(', and ')}.` : '';
  return arranged([...own, ...fed], [...edges, ...fed.map((s) => [user, s])], note);
}

function feeding(sessions, transfers) {
  const edges = edgesTo(sessions);
  const all = [...new Set(edges.map(([uploader]) => uploader))];
  const sent = transfers.filter(([, s]) => sessions.includes(s)).map(([uploader, , amount]) => [uploader, amount]);
  const drawn = busiest(all, sent, 0);
  return {
    edges: edges.filter(([uploader]) => drawn.includes(uploader)),
    text: `${partOf(drawn.length, all.length, 'user')} who can upload to ${sessions.length === 1 ? 'it' : 'them'}`,
  };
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

function partOf(part, whole, noun) {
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
