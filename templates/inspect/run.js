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

/** A focus is the followed user, if any, and perhaps one of their sessions. */
export const isFollowed = (s, { user, session }) => leecherOf(s) === user && (session ?? s) === s;

/** An iteration's reasons, and one without a text for the sessions that have none. */
export function reasonsOf({ sessions, reasons = [] }) {
  const explained = new Set(reasons.flatMap((reason) => reason.sessions));
  const others = sessions.filter((s) => !explained.has(s));
  return others.length > 0 ? [...reasons, { sessions: others, rows: [] }] : reasons;
}

/** The reasons of the followed sessions, each with only those sessions, and with the iteration that fixed them. */
export function settledFor(focus, slide) {
  const own = allSessions.filter((s) => isFollowed(s, focus));
  const fixers = [...new Set(own.flatMap((s) => iterationFixing(s, slide) ?? []))];
  return fixers
    .sort((a, b) => a.iteration - b.iteration)
    .flatMap((ended) =>
      reasonsOf(ended).flatMap((reason) => {
        const sessions = own.filter((s) => reason.sessions.includes(s));
        return sessions.length > 0 ? { ended, reason: { ...reason, sessions } } : [];
      }),
    );
}

/**
 * The rows that are tight in a slide's model, for the picture and the table alike. Such a row `holds` the followed
 * sessions once they are stuck, if their reasons rest on it. With nobody followed, it holds those that step 7 fixes.
 */
export function tightRowsOn(slide, focus) {
  const reached = ({ ended }) => ended.iteration <= (slide.iteration ?? slide.fixedThrough);
  const reasons =
    focus.user === undefined
      ? (slide.fixes && iterationOf(slide).reasons) || []
      : settledFor(focus, slide).filter(reached).map(({ reason }) => reason);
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

const endsOf = data.users.map(() => []);
data.ends.forEach(([, user], end) => endsOf[user]?.push(end));

/** A stored text. If it is a folded sum, the user's terms are taken out of the fold. */
export function textAt(index, user) {
  if (typeof data.texts[index] === 'string') return data.texts[index];
  const [folded, hidden] = data.texts[index];
  const own = hidden.flatMap(([pattern, ranges]) =>
    (endsOf[user] ?? [])
      .filter((end) => ranges.some(([first, last = first]) => first <= end && end <= last))
      .map((end) => pattern.replaceAll('@', data.ends[end][0])),
  );
  return folded.replace(/\+ \[([\d,]+) more\]/, (_, count) => {
    const more = count.replaceAll(',', '') - own.length;
    return [...own, ...(more > 0 ? [`+ [${more.toLocaleString('en')} more]`] : [])].join(' ');
  });
}
