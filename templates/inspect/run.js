import { byId } from './dom.js';

/** The run, as src/report/inspect/page.ts wrote it. Users and sessions are indices into its lists. */
export const data = JSON.parse(byId('data').textContent);

export const allSessions = data.sessions.map((_, s) => s);

const poolOf = new Map((data.pools ?? []).flatMap((pool) => pool.sessions.map((s) => [s, pool])));

/** By pass and session: its iteration and rate. Where the iteration is uncertain, the last that may have fixed it. */
const fixings = data.passes.map(
  ({ iterations }) =>
    new Map(iterations.flatMap((ended) => ended.sessions.map((s, i) => [s, { ended, rate: ended.rates[i] }]))),
);

export const leecherOf = (s) => data.sessions[s].user;

export const sessionName = (s) => `${data.sessions[s].torrent}, ${data.users[leecherOf(s)].id}`;

export const sessionsOf = (user) => allSessions.filter((s) => leecherOf(s) === user);

export const uploadersOf = (s) => (poolOf.get(s)?.uploaders ?? []).filter((user) => user !== leecherOf(s));

export const canUpload = (user, s) => user !== leecherOf(s) && Boolean(poolOf.get(s)?.uploaders.includes(user));

export const fixingOf = (s, pass) => fixings[pass]?.get(s);

/** The pass whose results count on this slide. Outside the iterations, that is the final one. */
export const resultPass = (slide) => (slide.iteration === undefined ? data.passes.length - 1 : slide.pass);

/** The iteration that fixed a session, if that is known. */
export function iterationFixing(s, slide) {
  const ended = fixingOf(s, resultPass(slide))?.ended;
  return ended?.uncertain ? undefined : ended;
}

export const iterationOf = (slide) =>
  data.passes[slide.pass]?.iterations.find(({ iteration }) => iteration === slide.iteration);

/** The reasons that a slide gives. Only step 7 gives any. */
export const reasonsOn = (slide) => (slide.fixes && iterationOf(slide)?.reasons) || [];

/** A row or column: the users that it is named after, and its cells, of which the first is its name. */
export function lineAt(index) {
  const [users, ...cells] = data.lines[index];
  return { users, cells: cells.map((cell) => data.texts[cell]) };
}

/** For each iteration that fixed some of a user's sessions: those sessions, and only their part of the reasons. */
export function reasonsFor(user, slide) {
  const own = sessionsOf(user);
  return (data.passes[resultPass(slide)]?.iterations ?? []).flatMap((ended) => {
    const sessions = own.filter((s) => iterationFixing(s, slide) === ended);
    if (sessions.length === 0) return [];
    const reasons = (ended.reasons ?? []).flatMap(({ cause, sessions: all, rows }) => {
      const held = sessions.filter((s) => all.includes(s));
      const holders = cause === 'upload' ? held.flatMap(uploadersOf) : [user];
      const theirs = rows.filter((row) => lineAt(row).users.every((holder) => holders.includes(holder)));
      return held.length > 0 ? { cause, sessions: held, rows: theirs } : [];
    });
    return { iteration: ended.iteration, rate: fixingOf(sessions[0], resultPass(slide)).rate, sessions, reasons };
  });
}
