import { brief, byId, clipped, narrow, svg } from './dom.js';
import { allSessions, data, fixingOf, isFollowed, sessionName } from './run.js';

/** Rates further apart than this would leave the low ones invisible on a plain scale. */
const MOST_SPREAD = 500;

/** Draws a bar for each session, and returns the function that raises them to a slide. */
export function chartView({ showSession, showIteration }) {
  const { slides, sessionCount: sessions, unit, pools } = data;
  const passes = data.passes.map(({ bars }) =>
    bars.map((bar) => ({ ...bar, label: data.sessions[bar.session] && sessionName(bar.session) })),
  );
  // On a phone the chart stays at the top of the screen, so it is low. Without a picture it has more room.
  const [width, top, base, mostNamed] = narrow.matches
    ? [366, 24, 88, 4]
    : pools
      ? [420, 30, 200, 24]
      : [800, 30, 340, 50];
  const named = sessions <= mostNamed;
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
    const items = bars.map((bar) => {
      const [span, gap] = [bar.count * step, step > 4 ? Math.min(14, step * 0.18) : 0];
      const title = svg('title');
      const rect = svg('rect', { x: x + gap / 2, width: span - gap }, title);
      if (bar.iteration)
        rect.addEventListener('click', () => (bar.label ? showSession(bar.session) : showIteration(bar.iteration)));
      const at = `translate(${x + span / 2},${base + 12})`;
      const transform = sessions > 4 ? `${at} rotate(-55)` : at;
      const text = clipped(bar.label ?? '', 14);
      const label = named && svg('text', { transform, class: sessions > 4 ? 'slanted' : 'upright' }, text);
      x += span;
      return { ...bar, rect, title, text: label };
    });
    return {
      items,
      group: svg(
        'g',
        {},
        items.flatMap(({ rect, text }) => [rect, text]),
      ),
    };
  });
  const levelText = svg('text', { x: left + 4, y: -9 });
  const levelLine = svg('g', { class: 'level' }, svg('line', { x1: left, x2: width }), levelText);
  const longest = passes.flat().reduce((size, { label = '' }) => Math.max(size, Math.min(14, label.length)), 0);
  const labelHeight = !named ? 0 : sessions > 4 ? 10 + 4.6 * longest : 16;
  const foot = base + labelHeight + (narrow.matches ? 2 : 18);
  byId('chart').setAttribute('viewBox', `0 0 ${width} ${foot + 8}`);
  byId('chart').classList.toggle('crowded', step < 2);
  byId('chart').replaceChildren(
    ...ticks,
    ...drawn.map(({ group }) => group),
    levelLine,
    svg('text', { x: 8, y: 6, class: 'axis' }, axis),
    narrow.matches
      ? svg('text', { x: width, y: 6, class: 'tick' }, 'sessions in the order of fixing')
      : svg(
          'text',
          { x: (left + width) / 2, y: foot, class: 'upright' },
          'sessions in the order of fixing; free ones stand at the level',
        ),
  );

  return (slide, focus) => {
    drawn.forEach(({ group }, pass) => (group.style.display = pass === slide.pass ? '' : 'none'));
    const followed = allSessions.filter((s) => isFollowed(s, focus));
    const ownIterations = followed.map((s) => fixingOf(s, slide.pass)?.ended.iteration);
    for (const bar of drawn[slide.pass]?.items ?? []) {
      const stuck = slide.decided && bar.iteration === slide.iteration;
      const state = bar.iteration <= slide.fixedThrough ? 'fixed' : stuck ? 'stuck' : 'free';
      const rate = state === 'free' ? slide.level : bar.rate;
      const own = bar.label ? followed.includes(bar.session) : ownIterations.includes(bar.iteration);
      const faint = focus.user !== undefined && !own;
      bar.rect.setAttribute('class', faint ? `bar ${state} faint` : `bar ${state}`);
      // A rate of 0 keeps a sliver, which can still show its state.
      const size = Math.max(1.5, base - yOf(rate));
      Object.assign(bar.rect.style, { y: `${base - size}px`, height: `${size}px` });
      const name = bar.label ?? `${bar.count} of the sessions`;
      bar.title.textContent = `${name}: ${state}${rate === undefined ? '' : ` at ${brief(rate)}`}`;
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
