import { brief, byId, clipped, narrow, svg } from './dom.js';
import { data, isFollowed, sessionName, stateOn } from './run.js';

/** Rates further apart than this would leave the low ones invisible on a plain scale. */
const MOST_SPREAD = 500;

/** Up to so many bars have room for a name. */
const MOST_NAMED = 4;

/** A bar for each session, in the order of fixing. Sessions that cannot be told apart share one. */
function barsOf(pass) {
  const bars = pass.flatMap(({ iteration, uncertain, sessions, rates }) =>
    uncertain
      ? { ...uncertain, iteration }
      : sessions.map((session, i) => ({ session, count: 1, iteration, rate: rates[i] })).sort((a, b) => a.rate - b.rate),
  );
  const count = bars.reduce((left, bar) => left - bar.count, data.sessionCount);
  return count > 0 ? [...bars, { count }] : bars;
}

/** Draws the bars, and returns the function that raises them to a slide. */
export function chartView({ showSession }) {
  const { slides, sessionCount: sessions, unit, pools } = data;
  const passes = data.passes.map(barsOf);
  // On a phone the chart stays at the top of the screen, so it is low. Without a picture it has more room.
  const [width, top, base] = narrow.matches ? [366, 24, 88] : pools ? [420, 30, 200] : [800, 30, 340];
  const named = sessions <= MOST_NAMED;
  const left = 48;
  const values = [...passes.flat().map(({ rate }) => rate), ...slides.map(({ level }) => level)].filter((v) => v > 0);
  const most = values.reduce((a, b) => Math.max(a, b), 0) || 1;
  const low = values.reduce((a, b) => Math.min(a, b), most);
  const logarithmic = most / low > MOST_SPREAD;
  const bottom = Math.ceil(Math.log10(low)) - 1;
  const mostMarks = narrow.matches ? 3 : 6;
  const marks = logarithmic ? decades(bottom, most, mostMarks) : roundSteps(most, mostMarks);
  const high = Math.max(most, marks.at(-1));
  const part = (value) => (logarithmic ? (Math.log10(value) - bottom) / (Math.log10(high) - bottom) : value / high);
  const yOf = (value) => base - (value > 0 ? part(value) * (base - top) : 0);
  const step = (width - left - 4) / Math.max(1, sessions);

  const ticks = marks.flatMap((value) => [
    svg('line', { x1: left, x2: width, y1: yOf(value), y2: yOf(value), class: 'grid' }),
    svg('text', { x: left - 6, y: yOf(value), class: 'tick' }, brief(value)),
  ]);
  const axis = ['rate', unit && `(${unit})`, logarithmic && 'on a log scale'].filter(Boolean).join(' ');
  const drawn = passes.map((bars) => {
    let x = left + 2;
    return bars.map((bar) => {
      const [span, gap] = [bar.count * step, step > 4 ? Math.min(14, step * 0.18) : 0];
      const name = data.sessions[bar.session] ? sessionName(bar.session) : `${bar.count} of the sessions`;
      const rect = svg('rect', { x: x + gap / 2, width: span - gap }, svg('title'));
      if (data.sessions[bar.session]) rect.addEventListener('click', () => showSession(bar.session));
      const label = named && svg('text', { x: x + span / 2, y: base + 12, class: 'upright' }, clipped(name, 14));
      x += span;
      return { ...bar, name, rect, label };
    });
  });
  const groups = drawn.map((bars) => svg('g', {}, bars.flatMap(({ rect, label }) => [rect, label])));
  const levelText = svg('text', { x: left + 4, y: -9 });
  const levelLine = svg('g', { class: 'level' }, svg('line', { x1: left, x2: width }), levelText);
  const foot = base + (named ? 16 : 0) + (narrow.matches ? 2 : 18);
  byId('chart').setAttribute('viewBox', `0 0 ${width} ${foot + 8}`);
  byId('chart').classList.toggle('crowded', step < 2);
  byId('chart').replaceChildren(
    ...ticks,
    ...groups,
    levelLine,
    svg('text', { x: 8, y: 6, class: 'axis' }, axis),
    narrow.matches
      ? svg('text', { x: width, y: 6, class: 'tick' }, 'sessions in the order of fixing')
      : svg('text', { x: (left + width) / 2, y: foot, class: 'upright' }, 'sessions in the order of fixing; free ones stand at the level'),
  );

  return (slide, focus) => {
    groups.forEach((group, pass) => (group.style.display = pass === slide.pass ? '' : 'none'));
    for (const bar of drawn[slide.pass] ?? []) {
      const state = stateOn(slide, bar.session, bar.iteration);
      // Step 6 may call a session stuck that goes on to rise.
      const rate = state === 'fixed' || (state === 'stuck' && slide.fixes) ? bar.rate : slide.level;
      const faint = focus.user !== undefined && !(data.sessions[bar.session] && isFollowed(bar.session, focus));
      bar.rect.setAttribute('class', faint ? `bar ${state} faint` : `bar ${state}`);
      // A rate of 0 keeps a sliver, which can still show its state.
      const size = Math.max(1.5, base - yOf(rate));
      Object.assign(bar.rect.style, { y: `${base - size}px`, height: `${size}px` });
      bar.rect.firstChild.textContent = `${bar.name}: ${state}${rate === null ? '' : ` at ${brief(rate)}`}`;
    }
    levelLine.style.transform = `translateY(${yOf(slide.level)}px)`;
    levelLine.style.opacity = slide.iteration === undefined ? 0 : 1;
    levelText.textContent = `level ${brief(slide.level)}`;
  };
}

function roundSteps(high, most) {
  const power = 10 ** Math.floor(Math.log10(high / most));
  const step = power * ([1, 2, 5].find((factor) => high / (factor * power) <= most) ?? 10);
  return Array.from({ length: Math.floor(high / step + 0.7) + 1 }, (_, i) => i * step);
}

function decades(bottom, high, most) {
  const count = Math.floor(Math.log10(high)) - bottom + 1;
  const powers = Array.from({ length: count }, (_, i) => 10 ** (bottom + i));
  return powers.filter((_, i) => i % Math.ceil(count / (most + 1)) === 0);
}
