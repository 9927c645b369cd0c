import { byId, counted, foldable, html } from './dom.js';
import {
  allSessions,
  canUpload,
  data,
  fixingOf,
  isFollowed,
  iterationOf,
  leecherOf,
  lineAt,
  reasonsOf,
  resultPass,
  sessionName,
  sessionsOf,
  settledFor,
} from './run.js';

const SHOWN = { reasons: 2, sessions: 4, rows: 2, rates: 50 };
const CAUSES = { download: "leecher's download", upload: 'uploaders', floor: 'floor' };

/** Returns the function that fills the space beside the caption: with reasons on step 7, and the rates at the end. */
export function besideCaptionView(actions) {
  return (slide, focus) => {
    const isLast = slide === data.slides.at(-1);
    const parts = slide.fixes ? whyStuck(iterationOf(slide), focus, actions) : isLast ? rateList(slide, focus, actions) : [];
    byId('reasons').replaceChildren(...parts);
  };
}

function whyStuck(ended, focus, actions) {
  if (ended.uncertain) return [];
  const { shown: reasons, most } = followedFirst(reasonsOf(ended), SHOWN.reasons, focus, ({ sessions }) => sessions);
  const items = (shown, toggle) => [...shown.map((reason) => reasonItem(reason, ended, focus, actions)), toggle];
  return [html('h3', {}, 'Who is stuck, and why'), foldable(html('div'), reasons, most, 'reasons', items)];
}

function rateList(slide, focus, actions) {
  const fixed = allSessions.filter((s) => fixingOf(s, slide.pass));
  if (fixed.length === 0) return [];
  const byRate = fixed.sort((a, b) => fixingOf(a, slide.pass).rate - fixingOf(b, slide.pass).rate);
  const { shown: sessions, most } = followedFirst(byRate, SHOWN.rates, focus, (s) => [s]);
  const rowOf = (s) => {
    const { ended, rate } = fixingOf(s, slide.pass);
    const causes = (ended.reasons ?? []).filter((reason) => reason.sessions.includes(s));
    return html(
      'tr',
      {},
      html('td', {}, sessionButton(s, focus, actions)),
      html('td', { class: 'number' }, String(rate ?? '?')),
      html('td', { class: 'number' }, ended.uncertain ? '?' : String(ended.iteration)),
      html('td', {}, causes.map(({ cause }) => CAUSES[cause]).join(', ') || '?'),
    );
  };
  const heads = ['Torrent, leecher', data.unit ? `Rate (${data.unit})` : 'Rate', 'Iteration', 'Held by'].map((text, i) =>
    html('th', i === 1 || i === 2 ? { class: 'number' } : {}, text),
  );
  const body = foldable(html('tbody'), sessions, most, 'sessions', (shown, toggle) => [
    ...shown.map(rowOf),
    toggle && html('tr', {}, html('td', { colspan: heads.length }, toggle)),
  ]);
  return [html('div', { class: 'list' }, html('table', {}, html('thead', {}, html('tr', {}, heads)), body))];
}

/** Returns the function that lists the followed user's sessions, with what holds each back. */
export function followedView(actions) {
  let shown;
  return (slide, focus) => {
    // It is the same on every slide of a pass. Left alone, it keeps what was unfolded.
    const key = `${focus.user} ${focus.session} ${resultPass(slide)}`;
    if (key !== shown) byId('followed').replaceChildren(...(focus.user === undefined ? [] : describe(slide, focus)));
    shown = key;
    for (const item of byId('followed').querySelectorAll('[data-iteration]')) {
      const current = Number(item.dataset.iteration) === slide.iteration;
      item.ariaCurrent = current;
      // Step 7 gives these reasons beside its caption.
      item.classList.toggle('above', current && Boolean(slide.fixes));
    }
  };

  function describe(slide, focus) {
    const { user } = focus;
    const name = () => html('bdi', {}, data.users[user].id);
    const own = sessionsOf(user);
    if (own.length === 0) {
      const fed = allSessions.filter((s) => canUpload(user, s)).length;
      const role = fed > 0 ? `leeches nothing, and can upload to ${counted(fed, 'session')}` : 'has no session here';
      return [html('p', {}, name(), ` ${role}.`)];
    }
    const settled = settledFor({ user }, slide);
    const others = own.filter((s) => !settled.some(({ reason }) => reason.sessions.includes(s)));
    const unknown = `No iteration is known to have fixed ${others.map((s) => `(${sessionName(s)})`).join(' ')}.`;
    const items = settled.map(({ ended, reason }) => {
      const { rate } = fixingOf(reason.sessions[0], resultPass(slide));
      const at = rate === null ? '' : ` at ${rate}${data.unit ? ` ${data.unit}` : ''}`;
      return reasonItem(reason, ended, focus, actions, `fixed${at} in iteration ${ended.iteration}.`);
    });
    return [
      html('h3', {}, 'What holds ', name(), ' back'),
      html('div', {}, items, others.length > 0 && html('p', {}, unknown)),
    ];
  }
}

function reasonItem({ sessions, text, rows }, { iteration }, focus, actions, remark) {
  const { shown, most } = followedFirst(sessions, SHOWN.sessions, focus, (s) => [s]);
  const who = (some, toggle) => [...some.map((s) => sessionButton(s, focus, actions)), toggle, ' ', remark];
  return html(
    'div',
    { class: 'reason', 'data-iteration': iteration },
    foldable(html('p'), shown, most, 'sessions', who),
    html('p', { class: 'why' }, data.texts[text] ?? 'The files in the run folder do not show why.'),
    rows.length > 0 && rowList(rows, iteration, focus.user),
  );
}

function sessionButton(s, focus, { showSession }) {
  const button = html('button', { class: 'session', 'aria-current': s === focus.session }, sessionName(s));
  button.addEventListener('click', () => showSession(s));
  return button;
}

/** Orders items that are about sessions, and says how many to show so that none of the followed user's is folded. */
function followedFirst(items, most, focus, sessionsIn) {
  const rankOf = (item) =>
    sessionsIn(item).some((s) => leecherOf(s) === focus.user) + sessionsIn(item).some((s) => isFollowed(s, focus));
  const ranks = new Map(items.map((item) => [item, rankOf(item)]));
  return {
    shown: items.toSorted((a, b) => ranks.get(b) - ranks.get(a)),
    most: Math.max(most, items.filter((item) => ranks.get(item) > 0).length),
  };
}

/** The rows with a term of the followed user come first. */
function rowList(rows, iteration, user) {
  const own = sessionsOf(user);
  const isNear = ({ users: [holder], cells: [name] }) =>
    name.startsWith('upload(') ? own.some((s) => canUpload(holder, s)) : holder === undefined || holder === user;
  const lines = rows.map((row) => lineAt(row, user)).sort((a, b) => isNear(b) - isNear(a));
  const item = ({ cells: [name, text, dual] }) =>
    html('li', {}, html('code', {}, html('b', {}, name), `: ${text}`), ' ', html('small', {}, dual));
  return foldable(html('ul', { class: 'rows' }), lines, SHOWN.rows, 'rows', (shown, toggle) => [
    html('li', {}, html('small', {}, `Tight in step 4 of iteration ${iteration}:`)),
    ...shown.map(item),
    toggle && html('li', {}, toggle),
  ]);
}
