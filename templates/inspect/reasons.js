import { byId, counted, foldable, html } from './dom.js';
import { allSessions, canUpload, concerns, data, fixingOf, isFollowed, leecherOf, lineAt, reasonsOn, sessionName } from './run.js';

const SHOWN = { sessions: 4, rows: 2, rates: 200 };
const CAUSES = { download: "leecher's download", upload: 'uploaders', floor: 'throughput floor' };

/** Fills the space beside the caption: with the rates at the end, or with the followed user's reasons or step 7's. */
export function showReasons(slide, focus, { showSession }) {
  const buttonOf = (s) => {
    const button = html('button', { class: isFollowed(s, focus) ? 'session own' : 'session' }, sessionName(s));
    button.addEventListener('click', () => showSession(s));
    return button;
  };
  const fill = slide === data.slides.at(-1) ? rateList : focus.user === undefined ? whyStuck : whyHeld;
  byId('reasons').replaceChildren(...fill(slide, focus, buttonOf));
}

function rateList({ pass }, { user }, buttonOf) {
  const fixed = allSessions.flatMap((s) => (fixingOf(s, pass) ? { s, ...fixingOf(s, pass) } : []));
  if (fixed.length === 0) return [];
  fixed.sort((a, b) => (leecherOf(b.s) === user) - (leecherOf(a.s) === user) || a.rate - b.rate);
  const rowOf = (tag, cells) => html('tr', {}, cells.map((cell) => html(tag, {}, cell)));
  const lineOf = ({ s, rate, ended: { uncertain, iteration, reasons = [] } }) => {
    const causes = reasons.filter(({ sessions }) => sessions.includes(s)).map(({ cause }) => CAUSES[cause]);
    return rowOf('td', [buttonOf(s), String(rate ?? '?'), uncertain ? '?' : String(iteration), causes.join(', ') || '?']);
  };
  const head = html('thead', {}, rowOf('th', ['Torrent, leecher', 'Rate', 'Iteration', 'Held by']));
  const children = (shown, toggle) => [html('table', {}, head, html('tbody', {}, shown.map(lineOf))), toggle];
  const title = `The rates of ${counted(fixed.length, 'session')}${data.unit ? `, in ${data.unit}` : ''}`;
  return [html('h3', {}, title), foldable(html('div'), fixed, SHOWN.rates, 'sessions', children)];
}

function whyStuck(slide, focus, buttonOf) {
  const items = reasonsOn(slide, focus).map((reason) => {
    const who = (some, toggle) => [...some.map(buttonOf), toggle];
    return reasonItem(reason, foldable(html('p'), reason.sessions, SHOWN.sessions, 'sessions', who));
  });
  return items.length > 0 ? [html('h3', {}, 'Who is stuck, and why'), html('div', {}, items)] : [];
}

function whyHeld(slide, focus, buttonOf) {
  const { user, session } = focus;
  const name = html('bdi', {}, session === undefined ? data.users[user].id : `(${sessionName(session)})`);
  const own = allSessions.filter((s) => isFollowed(s, focus));
  if (own.length === 0) {
    const fed = allSessions.filter((s) => canUpload(user, s)).length;
    const role = fed > 0 ? `leeches nothing, and can upload to ${counted(fed, 'session')}` : 'has no session here';
    return [html('p', {}, name, ` ${role}.`)];
  }
  const isNow = ({ iteration }) => iteration === slide.iteration;
  const reasons = reasonsOn(slide, focus).sort((a, b) => isNow(b) - isNow(a));
  const items = reasons.map((reason) => {
    const { sessions, iteration, rate } = reason;
    const when = `${iteration > (slide.iteration ?? 0) ? 'will be ' : ''}fixed${rate === null ? '' : ` at ${rate}`}`;
    return reasonItem(reason, html('p', {}, sessions.map(buttonOf), ` ${when} in iteration ${iteration}.`), user);
  });
  const others = own.filter((s) => !reasons.some(({ sessions }) => sessions.includes(s)));
  const unknown = others.length > 0 && html('p', {}, others.map(buttonOf), ' fixed by no known iteration.');
  return [html('h3', {}, 'What holds ', name, ' back'), html('div', {}, items, unknown)];
}

/** The rows with a term of the followed user come first. */
function reasonItem({ text, rows, iteration }, who, user) {
  const lines = rows.map((row) => lineAt(row, user)).sort((a, b) => concerns(b, user) - concerns(a, user));
  const item = ({ cells: [name, row, dual] }) =>
    html('li', {}, html('code', {}, html('b', {}, name), `: ${row}`), ' ', html('small', {}, dual));
  const children = (shown, toggle) => [
    html('li', {}, html('small', {}, `Tight in step 4 of iteration ${iteration}:`)),
    ...shown.map(item),
    toggle && html('li', {}, toggle),
  ];
  const why = html('p', { class: 'why' }, data.texts[text] ?? 'The files in the run folder do not show why.');
  const list = lines.length > 0 && foldable(html('ul', { class: 'rows' }), lines, SHOWN.rows, 'rows', children);
  return html('div', { class: 'reason' }, who, why, list);
}
