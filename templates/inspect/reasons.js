import { byId, counted, foldable, html } from './dom.js';
import {
  canUpload,
  allSessions,
  data,
  lineAt,
  reasonsFor,
  reasonsOn,
  resultPass,
  sessionName,
  sessionsOf,
} from './run.js';

const SHOWN_ROWS = 3;

/** Shows, beside the caption of step 7, the tight rows that its reasons rest on. */
export function showTightRows(slide) {
  const rows = reasonsOn(slide).flatMap((reason) => reason.rows);
  const heading = `The tight ${rows.length === 1 ? 'row' : 'rows'} in step 4`;
  byId('tight').replaceChildren(...(rows.length > 0 ? [html('h3', {}, heading), rowList(rows)] : []));
}

/** Returns the function that lists the followed user's sessions, with the rows that hold each back. */
export function followedView({ goToIteration }) {
  let shown;
  return (slide, user) => {
    // It is the same on every slide of a pass. Left alone, it keeps its focus and what was unfolded.
    const key = `${user} ${resultPass(slide)}`;
    if (key !== shown) byId('followed').replaceChildren(...(user === undefined ? [] : describe(user, slide)));
    shown = key;
    for (const item of byId('followed').querySelectorAll('[data-iteration]'))
      item.ariaCurrent = Number(item.dataset.iteration) === slide.iteration;
  };

  function describe(user, slide) {
    const name = () => html('bdi', {}, data.users[user].id);
    const own = sessionsOf(user);
    if (own.length === 0) {
      const fed = allSessions.filter((s) => canUpload(user, s)).length;
      const role = fed > 0 ? `leeches nothing, and can upload to ${counted(fed, 'session')}` : 'has no session here';
      return [html('p', {}, name(), ` ${role}.`)];
    }
    const fixings = reasonsFor(user, slide);
    const others = own.filter((s) => !fixings.some(({ sessions }) => sessions.includes(s)));
    const unknown = `No iteration is known to have fixed ${others.map((s) => `(${sessionName(s)})`).join(' ')}.`;
    return [
      html('h3', {}, 'What holds ', name(), ' back'),
      html('div', {}, fixings.map(fixingItem), others.length > 0 && html('p', {}, unknown)),
    ];
  }

  function fixingItem({ iteration, rate, sessions, reasons }) {
    const buttons = sessions.map((s) => {
      const button = html('button', { title: `Go to iteration ${iteration}` }, sessionName(s));
      button.addEventListener('click', () => goToIteration(iteration));
      return button;
    });
    const at = rate === null ? '' : ` at ${rate}${data.unit ? ` ${data.unit}` : ''}`;
    const causes = reasons.flatMap((reason) => {
      const which = reason.sessions.map((s) => data.sessions[s].torrent).join(', ');
      const text = (reason.sessions.length < sessions.length ? `For ${which}: ` : '') + causeText(reason);
      return [html('p', {}, text), rowList(reason.rows)];
    });
    const lack = !causes.length && html('p', { class: 'aside' }, 'The files in the run folder do not show why.');
    const heading = html('p', {}, buttons, `fixed${at} in iteration ${iteration}.`);
    return html('div', { 'data-iteration': iteration }, heading, causes, lack);
  }
}

function causeText({ cause, rows }) {
  if (cause === 'download') return "The user's own download is used up.";
  if (cause === 'floor') return 'Any more would take the total throughput below the floor.';
  if (rows.length === 0) return 'Nobody can upload.';
  return rows.length === 1 ? 'The only uploader is saturated.' : `All ${rows.length} uploaders are saturated.`;
}

function rowList(rows) {
  const item = (row) => {
    const [name, text, figures] = lineAt(row).cells;
    return html('li', {}, html('code', {}, html('b', {}, name), `: ${text}`), ' ', html('small', {}, `(${figures})`));
  };
  return foldable(html('ul', { class: 'rows' }), rows, SHOWN_ROWS, 'rows', (shown, toggle) => [
    ...shown.map(item),
    toggle && html('li', {}, toggle),
  ]);
}
