import { byId, foldable, html } from './dom.js';
import { concerns, data, lineAt, sessionName, textAt, tightRowsOn } from './run.js';

const SHOWN_LINES = 4;
/** A family that the reader has unfolded stays so from slide to slide. */
const unfoldedFamilies = new Set();

/** Shows a slide's model beside its solution. In a family, the user's own rows come first, then the marked ones. */
export function showModel(slide, focus) {
  const { user, session } = focus;
  const call = data.calls[slide.call];
  const command = call?.flags ? ` To see it whole, run fairswarm inspect with ${call.flags}.` : '';
  const missing = call && data.pools ? html('p', { class: 'aside' }, `This step's model is not on this page.${command}`) : ' ';
  if (!call?.model) return byId('model').replaceChildren(missing);
  const { objective, notes, tables } = call.model;
  const holding = new Set(tightRowsOn(slide, focus).flatMap(({ line, holds }) => (holds ? line : [])));
  const linesOf = (family) =>
    family.lines
      .map((line) => ({ ...lineAt(line, user), holds: holding.has(line) }))
      .filter((line) => user === undefined || line.holds || concerns(line, user))
      .sort((a, b) => b.users.includes(user) - a.users.includes(user) || b.holds - a.holds);
  const tableOf = (parts) => html('div', { class: 'wide' }, html('table', {}, parts.flatMap((part) => bodiesOf(part, linesOf))));
  const isColumns = ({ title }) => title === 'Columns';
  const id = data.users[user]?.id;
  const held = session === undefined ? (id ?? 'the stuck sessions') : `(${sessionName(session)})`;
  const scope = [
    user !== undefined && `Rows and columns that do not concern ${id} are left out.`,
    holding.size > 0 && `The marked rows are tight here, and hold ${held} back.`,
    !data.whole &&
      (user === undefined || user !== data.user) &&
      `In a run this large, the page leaves out the equations, and most columns and rows with slack.${command}`,
  ];
  byId('model').replaceChildren(
    html('h3', {}, `${slide.fixes || slide.part === 'End' ? "Step 4's" : 'The'} model and its solution`),
    html('p', { class: 'code objective' }, textAt(objective, user)),
    html('p', { class: 'aside' }, [...notes, ...scope].filter(Boolean).join(' ')),
    html('div', { class: 'tables' }, tableOf(tables.filter((table) => !isColumns(table))), tableOf(tables.filter(isColumns))),
  );
}

/** One kind of rows, or the columns: a heading, and a body for each family. */
function bodiesOf({ title, head, families }, linesOf) {
  const span = { colspan: head.length + 1 };
  const cell = (text, i) =>
    html('td', { class: i === 0 ? 'code' : head[i - 1] === 'row' ? 'code row' : 'number' }, text);
  const bodies = families.flatMap((family) => {
    const lines = linesOf(family);
    if (lines.length === 0) return [];
    const children = (shown, toggle) => [
      html('tr', {}, html('th', { ...span, scope: 'rowgroup' }, data.texts[family.comment] || family.name)),
      ...shown.map(({ cells, holds }) => html('tr', holds ? { class: 'holds' } : {}, cells.map(cell))),
      toggle && html('tr', {}, html('td', span, toggle)),
    ];
    return foldable(html('tbody'), lines, SHOWN_LINES, family.name, children, unfoldedFamilies, `${title} ${family.name}`);
  });
  const heads = head.map((text) => html('th', { class: text === 'row' ? 'row' : 'number' }, text));
  return bodies.length > 0
    ? [html('tbody', { class: 'kind' }, html('tr', {}, html('th', {}, title), heads)), ...bodies]
    : [];
}
