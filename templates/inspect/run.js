import { byId } from './dom.js';

/** The run, as src/report/inspect/page.ts wrote it. Users and sessions are indices into its lists. */
export const data = JSON.parse(byId('data').textContent);

export const allSessions = data.sessions.map((_, s) => s);

const poolOf = new Map((data.pools ?? []).flatMap((pool) => pool.sessions.map((s) => [s, pool])));

/** By pass and session: its iteration and rate. Where the iteration is uncertain, the last that may have fixed it. */
const fixings = data.passes.map(
  (iterations) => new Map(iterations.flatMap((ended) => ended.sessions.map((s, i) => [s, { ended, rate: ended.rates[i] }]))),
);

export const leecherOf = (s) => data.sessions[s].user;

export const sessionName = (s) => `${data.sessions[s].torrent}, ${data.users[leecherOf(s)].id}`;

export const uploadersOf = (s) => (poolOf.get(s)?.uploaders ?? []).filter((user) => user !== leecherOf(s));

export const canUpload = (user, s) => user !== leecherOf(s) && Boolean(poolOf.get(s)?.uploaders.includes(user));

export const fixingOf = (s, pass) => fixings[pass]?.get(s);

/** The pass whose results count on this slide. Outside the iterations, that is the final one. */
export const resultPass = (slide) => (slide.iteration === undefined ? data.passes.length - 1 : slide.pass);

export const iterationOf = (slide) => data.passes[slide.pass]?.find(({ iteration }) => iteration === slide.iteration);

for (const slide of data.slides) slide.stuck = new Set(slide.stuck);

/** Of a session, or of the unknown sessions that an iteration fixed. */
export function stateOn(slide, s, iteration = fixingOf(s, slide.pass)?.ended.iteration) {
  if (slide.stuck.has(s) || (slide.fixes && s === undefined && iteration === slide.iteration)) return 'stuck';
  return iteration <= slide.fixedThrough ? 'fixed' : 'free';
}

/** A focus is the followed user, if any, and perhaps one of their sessions. */
export const isFollowed = (s, { user, session }) => leecherOf(s) === user && (session ?? s) === s;

/** The reasons of the followed sessions, or else those of a step 7. One without a text has the unexplained sessions. */
export function reasonsOn(slide, focus) {
  const everybody = focus.user === undefined;
  const endings = everybody ? (slide.fixes ? [iterationOf(slide)] : []) : (data.passes[resultPass(slide)] ?? []);
  return endings.flatMap(({ iteration, uncertain, sessions: fixed, reasons = [] }) => {
    const explained = new Set(reasons.flatMap(({ sessions }) => sessions));
    return [...reasons, { sessions: uncertain ? [] : fixed.filter((s) => !explained.has(s)), rows: [] }].flatMap((reason) => {
      const sessions = reason.sessions.filter((s) => everybody || isFollowed(s, focus));
      return sessions.length > 0 ? { ...reason, ...fixingOf(sessions[0], resultPass(slide)), iteration, sessions } : [];
    });
  });
}

/**
 * The rows that are tight in a slide's model, for the picture and the table alike. Such a row `holds` the followed
 * sessions once they are stuck, if their reasons rest on it. With nobody followed, it holds those that step 7 fixes.
 */
export function tightRowsOn(slide, focus) {
  const reasons = reasonsOn(slide, focus).filter(({ iteration }) => iteration <= (slide.iteration ?? slide.fixedThrough));
  const holding = new Set(reasons.flatMap(({ rows }) => rows.map((row) => lineAt(row).cells[0])));
  const table = data.calls[slide.call]?.model?.tables.find(({ title }) => title === 'Tight rows');
  return (table?.families ?? []).flatMap((family) =>
    family.lines.map((line) => {
      const { users, cells } = lineAt(line);
      return { line, family: family.name, users, holds: holding.has(cells[0]) };
    }),
  );
}

/** A row or column: the users that it is named after, and its cells, of which the first is its name. */
export function lineAt(index, user) {
  const [users, ...cells] = data.lines[index];
  return { users, cells: cells.map((cell) => textAt(cell, user)) };
}

const sessionsOf = data.users.map(() => []);
for (const s of allSessions) sessionsOf[leecherOf(s)]?.push(s);

/** Whether a row or column is the user's, has no subscript, or is the capacity of one who can upload to them. */
export function concerns({ users, cells: [name] }, user) {
  const feeds = name.startsWith('upload(') && Boolean(sessionsOf[user]?.some((s) => canUpload(users[0], s)));
  return feeds || users.includes(user) || !name.includes('(');
}

const partsOf = data.users.map(() => []);
data.parts.forEach(([, owners], part) => owners.forEach((user) => partsOf[user]?.push(part)));

/** A stored text. If it is a folded sum, the user's terms are taken out of the fold. */
export function textAt(index, user) {
  if (typeof data.texts[index] === 'string') return data.texts[index];
  const [folded, hidden] = data.texts[index];
  const own = hidden.flatMap(([pattern, ranges]) =>
    (partsOf[user] ?? [])
      .filter((part) => ranges.some(([first, last = first]) => first <= part && part <= last))
      .map((part) => pattern.replaceAll('@', data.parts[part][0])),
  );
  return folded.replace(/\+ \[([\d,]+) more\]/, (_, count) => {
    const more = count.replaceAll(',', '') - own.length;
    return [...own, ...(more > 0 ? [`+ [${more.toLocaleString('en')} more]`] : [])].join(' ');
  });
}
