/* global addEventListener, document */
import { placeInAddress, remember } from './address.js';
import { chartView } from './chart.js';
import { byId, html, narrow } from './dom.js';
import { showModel } from './model.js';
import { showPicture } from './picture.js';
import { showReasons } from './reasons.js';
import { data, fixingOf, leecherOf, resultPass } from './run.js';

const PLAY_MS = 1800;
const last = data.slides.length - 1;
const actions = { toggleUser, showSession };
let showChart = chartView(actions);
const iterationRows = [...document.querySelectorAll('#iterations tbody tr')];
/** The slide's number, and the followed user and session. */
let place;
let timer;

/** The numbers of the slides around `at` that belong to the same part. */
function partAround(at) {
  const same = (other) => data.slides[other]?.part === data.slides[at].part;
  let [first, end] = [at, at];
  while (same(first - 1)) first--;
  while (same(end + 1)) end++;
  return Array.from({ length: end - first + 1 }, (_, i) => first + i);
}

function show(change) {
  place = { ...place, ...change };
  const number = (place.slide = Math.max(0, Math.min(last, place.slide)));
  const slide = data.slides[number];
  // It comes before anything is measured, or a new chart would rise from nothing.
  showChart(slide, place);
  byId('part').textContent = slide.part;
  const hadFocus = byId('steps').contains(document.activeElement);
  const buttons = partAround(number).map((at) => {
    const button = html('button', { 'aria-current': at === number }, data.slides[at].label);
    button.addEventListener('click', () => go({ slide: at }));
    return button;
  });
  byId('steps').replaceChildren(...buttons);
  const pressed = byId('steps').querySelector('[aria-current=true]');
  if (hadFocus) pressed.focus();
  byId('steps').scrollLeft = pressed.offsetLeft - byId('steps').clientWidth / 2;
  byId('caption').replaceChildren(html('h2', {}, slide.title), ...slide.text.map((line) => html('p', {}, line)));
  Object.assign(byId('slider'), { max: last, value: number, ariaValueText: `${slide.part}: ${slide.title}` });
  byId('back').ariaDisabled = number === 0;
  byId('next').ariaDisabled = number === last;
  byId('user').selectedIndex = (place.user ?? -1) + 1;

  for (const row of iterationRows) {
    const current = Number(row.dataset.iteration) === slide.iteration;
    row.ariaCurrent = current;
    // Only the list scrolls, never the page.
    if (current) byId('iterations').scrollTop = row.offsetTop - byId('iterations').clientHeight / 2;
  }
  for (const view of [showReasons, showPicture, showModel]) view(slide, place, actions);
}

/** A part of a move by the reader. It ends the playing. */
function move(change) {
  play(false);
  show(change);
}

/** A whole move, which the browser's Back undoes. */
function go(change) {
  move(change);
  remember(place);
}

/** Goes to the step 7 that fixed it, if that is known. */
function showSession(session) {
  const { iteration, uncertain } = fixingOf(session, resultPass(data.slides[place.slide]))?.ended ?? {};
  const fixing = data.slides.findIndex((slide) => slide.fixes && slide.iteration === iteration && !uncertain);
  follow(leecherOf(session), session, fixing < 0 ? place.slide : fixing);
}

function follow(user, session, slide = place.slide) {
  go({ user, session, slide });
  if (user !== undefined) byId('reasons').scrollIntoView({ block: 'nearest' });
}

function toggleUser(user) {
  follow(user === place.user && place.session === undefined ? undefined : user);
}

/** All that is played is one move. */
function play(on) {
  clearInterval(timer);
  timer = undefined;
  byId('play').textContent = on ? 'Pause' : 'Play';
  if (!on) return;
  const advance = (how) => {
    show({ slide: place.slide === last ? 0 : place.slide + 1 });
    remember(place, how);
    if (place.slide === last) play(false);
  };
  timer = setInterval(() => advance('replaceState'), PLAY_MS);
  advance('pushState');
}

const togglePlay = () => play(timer === undefined);
const nextPart = () => partAround(place.slide).at(-1) + 1;
const previousPart = () => partAround(Math.max(0, partAround(place.slide)[0] - 1))[0];

const KEYS = {
  ArrowRight: (far) => move({ slide: far ? nextPart() : place.slide + 1 }),
  ArrowLeft: (far) => move({ slide: far ? previousPart() : place.slide - 1 }),
  Home: () => move({ slide: 0 }),
  End: () => move({ slide: last }),
  Escape: () => follow(undefined),
  p: togglePlay,
  P: togglePlay,
};

addEventListener('keydown', (event) => {
  // The list of users needs its letters for searching.
  const typing = event.target === byId('user') && /^(p|P|Home|End)$/.test(event.key);
  if (typing || event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key](event.shiftKey);
});
// A key that is held down, or the slider while it is dragged, makes one move. Browsers refuse a flood of addresses.
addEventListener('keyup', ({ key }) => Object.hasOwn(KEYS, key) && remember(place));
byId('slider').addEventListener('input', ({ target }) => move({ slide: Number(target.value) }));
byId('slider').addEventListener('change', () => remember(place));
addEventListener('hashchange', () => move(placeInAddress()));
byId('back').addEventListener('click', () => go({ slide: place.slide - 1 }));
byId('next').addEventListener('click', () => go({ slide: place.slide + 1 }));
byId('play').addEventListener('click', togglePlay);
byId('user').addEventListener('change', ({ target: { selectedIndex } }) =>
  follow(selectedIndex > 0 ? selectedIndex - 1 : undefined),
);
narrow.addEventListener('change', () => {
  showChart = chartView(actions);
  show();
});
for (const row of iterationRows)
  row.addEventListener('click', () =>
    go({ slide: data.slides.findIndex((slide) => slide.iteration === Number(row.dataset.iteration)) }),
  );
show(placeInAddress());
