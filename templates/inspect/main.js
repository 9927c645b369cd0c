/* global addEventListener, document, history, location */
import { chartView } from './chart.js';
import { byId, html, narrow } from './dom.js';
import { showModel } from './model.js';
import { pictureView } from './picture.js';
import { followedView, showTightRows } from './reasons.js';
import { data } from './run.js';

const PLAY_MS = 1800;
const last = data.slides.length - 1;
const actions = { toggleUser, goToIteration };
const createViews = () =>
  [data.pools && pictureView(actions), chartView(actions), showTightRows, followedView(actions), showModel].filter(
    Boolean,
  );
let views = createViews();
const iterationRows = [...document.querySelectorAll('#iterations tbody tr')];
let place = 0;
let followed = data.user;
let timer;
let addressTimer;

/** The places of the slides around `at` that belong to the same part. */
function partAround(at) {
  const same = (other) => data.slides[other]?.part === data.slides[at].part;
  let [first, end] = [at, at];
  while (same(first - 1)) first--;
  while (same(end + 1)) end++;
  return Array.from({ length: end - first + 1 }, (_, i) => first + i);
}

function show(wanted) {
  place = Math.max(0, Math.min(last, wanted));
  const slide = data.slides[place];
  byId('part').textContent = slide.part;
  const hadFocus = byId('steps').contains(document.activeElement);
  const buttons = partAround(place).map((at) => {
    const button = html('button', { 'aria-current': at === place }, data.slides[at].label);
    button.addEventListener('click', () => go(at));
    return button;
  });
  byId('steps').replaceChildren(...buttons);
  const pressed = byId('steps').querySelector('[aria-current=true]');
  if (hadFocus) pressed.focus();
  byId('steps').scrollLeft = pressed.offsetLeft - byId('steps').clientWidth / 2;
  byId('caption').replaceChildren(html('h2', {}, slide.title), ...slide.text.map((line) => html('p', {}, line)));
  Object.assign(byId('slider'), { max: last, value: place, ariaValueText: `${slide.part}: ${slide.title}` });
  byId('back').ariaDisabled = place === 0;
  byId('next').ariaDisabled = place === last;
  byId('user').selectedIndex = (followed ?? -1) + 1;

  for (const row of iterationRows) {
    const current = Number(row.dataset.iteration) === slide.iteration;
    row.ariaCurrent = current;
    // Only the list scrolls, never the page.
    if (current) byId('iterations').scrollTop = row.offsetTop - byId('iterations').clientHeight / 2;
  }
  for (const view of views) view(slide, followed);
}

/** A move by the reader, which ends the playing. The address keeps it, so that a link can lead to a slide. */
function go(wanted) {
  play(false);
  show(wanted);
  clearTimeout(addressTimer);
  // Browsers refuse a flood of changes to the address, as from a key that is held down.
  addressTimer = setTimeout(() => history.replaceState(null, '', `#${place}`), 200);
}

/** Goes to an iteration's step 7, which gives the reasons, and brings them into view. */
function goToIteration(iteration) {
  go(data.slides.findIndex((slide) => slide.fixes && slide.iteration === iteration));
  byId('explanation').scrollIntoView({ block: 'nearest' });
}

function play(on) {
  clearInterval(timer);
  timer = undefined;
  byId('play').textContent = on ? 'Pause' : 'Play';
  if (!on) return;
  const advance = () => (place + 1 === last ? go(last) : show(place === last ? 0 : place + 1));
  timer = setInterval(advance, PLAY_MS);
  advance();
}

function toggleUser(user) {
  followed = user === followed ? undefined : user;
  show(place);
  if (followed !== undefined) byId('followed').scrollIntoView({ block: 'nearest' });
}

function showAddress() {
  show(/^#\d+$/.test(location.hash) ? Number(location.hash.slice(1)) : data.start);
}

const KEYS = {
  ArrowRight: (far) => go(far ? partAround(place).at(-1) + 1 : place + 1),
  ArrowLeft: (far) => go(far ? partAround(Math.max(0, partAround(place)[0] - 1))[0] : place - 1),
  Home: () => go(0),
  End: () => go(last),
  Escape: () => toggleUser(undefined),
  p: () => play(timer === undefined),
  P: () => play(timer === undefined),
};

addEventListener('keydown', (event) => {
  // The list of users needs its letters for searching.
  const typing = event.target === byId('user') && /^(p|P|Home|End)$/.test(event.key);
  if (typing || event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key](event.shiftKey);
});
addEventListener('hashchange', showAddress);
byId('back').addEventListener('click', () => go(place - 1));
byId('next').addEventListener('click', () => go(place + 1));
byId('play').addEventListener('click', () => play(timer === undefined));
byId('slider').addEventListener('input', ({ target }) => go(Number(target.value)));
byId('user').addEventListener('change', ({ target }) =>
  toggleUser(target.selectedIndex > 0 ? target.selectedIndex - 1 : undefined),
);
narrow.addEventListener('change', () => {
  views = createViews();
  show(place);
});
for (const row of iterationRows)
  row.addEventListener('click', () =>
    go(data.slides.findIndex((slide) => slide.iteration === Number(row.dataset.iteration))),
  );
showAddress();
