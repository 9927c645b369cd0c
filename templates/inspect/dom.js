/* global document */
// The scripts of this folder are joined into one, without their imports, so their top-level names must differ.

export const byId = (id) => document.getElementById(id);

/** Children that are strings become text, never markup. */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter(Boolean));
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/** A number for a drawing, where room is short. */
export function brief(value) {
  if (value >= 1e7 || (value > 0 && value < 1e-3)) return Number(value.toPrecision(3)).toExponential().replace('+', '');
  return String(value >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

export function clipped(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}
