import { byId, html } from './dom.js';

const FOLD = 4;

/** Returns the function that shows a slide's model beside its values. */
export function drawModel({ texts, users }) {
  // A family that the reader has unfolded stays so from slide to slide.
  const unfolded = new Set();

  function familyBody(table, { name, comment, lines, more }) {
    const key = `${table.title} ${name}`;
    const span = { colspan: table.head.length + 1 };
    const body = html('tbody');
    const toggle = html('button');
    const fill = () => {
      const shown = unfolded.has(key) || lines.length <= FOLD + 1 ? lines : lines.slice(0, FOLD);
      const cell = (text, i) =>
        html('td', { class: i > 0 && table.head[i - 1] !== 'row' ? 'number' : 'code' }, texts[text]);
      toggle.textContent = shown === lines ? `Fold ${name}` : `Show ${lines.length - FOLD} more ${name}`;
      const rest = shown === lines && more > 0 && ` and ${more} more, which only the command line shows`;
      body.replaceChildren(
        html('tr', {}, html('th', { ...span, scope: 'rowgroup' }, texts[comment] || name)),
        ...shown.map((cells) => html('tr', {}, cells.map(cell))),
        ...(lines.length > FOLD + 1 ? [html('tr', {}, html('td', span, toggle, rest))] : []),
      );
    };
    toggle.addEventListener('click', () => {
      if (!unfolded.delete(key)) unfolded.add(key);
      fill();
      toggle.focus();
    });
    fill();
    return body;
  }

  function tableOf(table, label) {
    const isTheirs = (family, cells) => {
      const labels = texts[cells[0]].slice(family.name.length + 1, -1).split(',');
      return family.users.some((place) => labels[place] === label);
    };
    const families = table.families
      .map((family) => ({ ...family, lines: family.lines.filter((cells) => !label || isTheirs(family, cells)) }))
      .filter(({ lines }) => lines.length > 0);
    const heads = table.head.map((text) => html('th', { class: text === 'row' ? '' : 'number' }, text));
    return (
      families.length > 0 && [
        html('tbody', { class: 'kind' }, html('tr', {}, html('th', {}, table.title), heads)),
        ...families.map((family) => familyBody(table, family)),
      ]
    );
  }

  return ({ model, lacksModel }, user) => {
    const panel = byId('model');
    if (!model) {
      const lack = lacksModel ? "This step's model is not on this page." : 'No model is solved here.';
      return panel.replaceChildren(...(texts.length > 0 ? [html('p', { class: 'aside' }, lack)] : []));
    }
    const label = users.find(({ id }) => id === user)?.label;
    const tables = (columns) => {
      const own = model.tables.filter(({ title }) => (title === 'Columns') === columns);
      return html(
        'div',
        { class: 'wide' },
        html(
          'table',
          {},
          own.flatMap((table) => tableOf(table, label)),
        ),
      );
    };
    const notes = [
      `Files: ${model.folder}.`,
      ...model.notes,
      ...(label ? [`Only the rows and columns of ${user}.`] : []),
    ];
    panel.replaceChildren(
      html('h3', {}, 'The model and its solution'),
      html('p', { class: 'code objective' }, model.objective),
      html('p', { class: 'aside' }, notes.join(' ')),
      html('div', { class: 'tables' }, tables(false), tables(true)),
    );
  };
}
