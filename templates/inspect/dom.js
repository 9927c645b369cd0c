/* global document, matchMedia */
// The scripts of this folder are joined into one, without their imports, so their top-level names must differ.

export const byId = (id) => document.getElementById(id);

/** A phone's screen. The style sheet has the same limit. */
export const narrow = matchMedia('(max-width: 700px)');

/** Children that are strings become text, never markup. */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * Fills `element` with `children(items, button)`. Of a long list only the first `most` items are given, until the
 * button unfolds it. `unfolded` holds `key` for as long as it is unfolded.
 */
export function foldable(element, items, most, noun, children, unfolded = new Set(), key = noun) {
  const button = items.length > most + 1 && html('button', { class: 'link' });
  const fill = () => {
    const folded = button && !unfolded.has(key);
    if (button) button.textContent = folded ? `Show ${items.length - most} more ${noun}` : `Fold ${noun}`;
    element.replaceChildren(...children(folded ? items.slice(0, most) : items, button).filter(Boolean));
  };
  if (button)
    button.addEventListener('click', () => {
      if (!unfolded.delete(key)) unfolded.add(key);
      fill();
      button.focus();
    });
  fill();
  return element;
}

export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** A number for a drawing, where room is short. */
export function brief(value) {
  if (value >= 1e7 || (value > 0 && value < 1e-3)) return Number(value.toPrecision(3)).toExponential().replace('+', '');
  return String(value >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

export function clipped(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}
