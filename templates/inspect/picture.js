import { brief, byId, clipped, narrow, svg } from './dom.js';
import { layoutOf } from './layout.js';
import { data, fixingOf, isFollowed, leecherOf, sessionName, stateOn, tightRowsOn } from './run.js';

/** The picture's width, and each column's left edge and width. On a narrow screen a node has two lines of text. */
const WIDE = { width: 860, uploaders: [66, 160], sessions: [368, 194], downloaders: [634, 160] };
const NARROW = { width: 366, uploaders: [2, 80], sessions: [142, 106], downloaders: [284, 80] };
const TOP = 40;
/** Each column's heading, and what its figures mean without flows and with them. */
const HEADINGS = {
  uploaders: ['Uploaders', 'capacity', 'sent / capacity'],
  sessions: ['Sessions', 'torrent, leecher', 'torrent, leecher: rate'],
  downloaders: ['Leechers', 'capacity', 'got / capacity'],
};
const SIDES = Object.keys(HEADINGS);
/** More figures than this on the lines would hide each other. */
const MOST_FIGURES = 10;
const largestRate = data.calls.flatMap(({ flows }) => flows?.rates ?? []).reduce((a, b) => Math.max(a, b), 0) || 1;

/** Draws the tripartite graph, or a part of it, with a slide's flows. */
export function showPicture(slide, focus, { toggleUser, showSession }) {
  if (!data.pools) return;
  const { user } = focus;
  const layout = layoutOf(slide, focus);
  const tight = tightRowsOn(slide, focus);
  const { flows } = data.calls[slide.call] ?? {};
  const geometry = geometryOf(layout);
  const stateOf = (s) => stateOn(slide, s);
  const edges = edgesOf(layout, flows, geometry, stateOf, focus);
  const near = edges.filter(({ faint }) => !faint);

  const sessions = layout.sessions.map((s) => {
    const state = stateOf(s);
    const rate = flows?.rates[s] ?? (state === 'free' ? null : (fixingOf(s, slide.pass)?.rate ?? null));
    return {
      side: 'sessions',
      index: s,
      name: sessionName(s),
      state,
      value: [state !== 'free' && state, rate !== null && brief(rate)].filter(Boolean).join(' '),
      own: isFollowed(s, focus),
      near: near.some(({ session }) => session === s),
      hint: 'Click to follow this session, and see why it gets stuck',
      click: () => showSession(s),
    };
  });
  const users = ['uploaders', 'downloaders'].flatMap((side) =>
    layout[side].map((u) => ({
      ...capacityNode(side, u, tight, flows),
      own: u === user,
      near: side === 'uploaders' && near.some(({ uploader }) => uploader === u),
      hint: u === user && focus.session === undefined ? 'Click to follow everybody' : 'Click to follow this user',
      click: () => toggleUser(u),
    })),
  );
  const nodes = [...sessions, ...users].map((node) => drawNode(node, geometry, user));

  const root = byId('picture');
  root.setAttribute('viewBox', `0 0 ${geometry.columns.width} ${geometry.bottom}`);
  root.classList.toggle('dense', Boolean(flows) && user === undefined && layout.edges.length > 60);
  root.classList.toggle('stressed', slide.stuck.size > 0 && user === undefined);
  root.replaceChildren(
    ...SIDES.flatMap((side) => headingOf(side, geometry, flows)),
    ...edges.toSorted((a, b) => a.layer - b.layer).map(({ path }) => path),
    ...nodes.map(({ group }) => group),
  );
  for (const { fitLabel } of nodes) fitLabel();
  const carrying = near.filter(({ uploader, amount }) => uploader !== undefined && amount > 0);
  const labelled = carrying.filter(({ session }) => carrying.length <= MOST_FIGURES || stateOf(session) === 'stuck');
  if (labelled.length <= MOST_FIGURES) root.append(...figuresOn(labelled));
  byId('picture-note').textContent = [
    layout.note,
    slide.call !== undefined && !flows && "This step's flows are not on this page.",
    layout.note && flows && 'The largest flows are drawn first, and the figures also count those that are not drawn.',
    layout.downloaders.some((u) => data.users[u].download === undefined) &&
      'A download capacity is ? where no model has it.',
    flows?.split && "This model has only each member's total to a swarm; the lines are one way to split it.",
  ]
    .filter(Boolean)
    .join(' ');
}

function geometryOf(layout) {
  const rows = Math.max(1, ...SIDES.map((side) => layout[side].length));
  const pitch = narrow.matches ? (rows > 6 ? 37 : 50) : Math.max(22, Math.min(70, Math.floor(420 / rows)));
  return {
    columns: narrow.matches ? NARROW : WIDE,
    height: narrow.matches ? 32 : Math.min(36, pitch - (pitch > 30 ? 10 : 4)),
    bottom: TOP + rows * pitch,
    middle: (side, index) => TOP + ((layout[side].indexOf(index) + 0.5) * rows * pitch) / layout[side].length,
  };
}

function headingOf(side, { columns }, flows) {
  const x = columns[side][0] + columns[side][1] / 2;
  return [
    svg('text', { x, y: 10, class: 'column label' }, HEADINGS[side][0]),
    svg('text', { x, y: 26, class: 'column' }, HEADINGS[side][flows ? 2 : 1]),
  ];
}

function edgesOf(layout, flows, { columns, middle, height }, stateOf, focus) {
  const amounts = new Map(flows?.transfers.map(([uploader, s, amount]) => [`${uploader} ${s}`, amount]));
  const edge = ([from, start], [to, end], session, uploader, amount, route) => {
    const [x1, x2] = [columns[from][0] + columns[from][1], columns[to][0]];
    const [y1, y2, half] = [middle(from, start), middle(to, end), (x1 + x2) / 2];
    const isOwnUpload = focus.session === undefined && focus.user === uploader;
    const faint = focus.user !== undefined && !isOwnUpload && !isFollowed(session, focus);
    const state = stateOf(session);
    const path = svg(
      'path',
      {
        d: `M${x1},${y1}C${half},${y1} ${half},${y2} ${x2},${y2}`,
        class: `${amount > 0 ? 'flow' : 'idle'} ${state}${faint ? ' faint' : ''}`,
      },
      svg('title', {}, amount > 0 ? `${route}: ${amount}` : route),
    );
    if (amount > 0) path.style.strokeWidth = 1.2 + (0.4 * height * amount) / largestRate;
    return { path, session, uploader, amount, faint, layer: state === 'stuck' ? 2 : Number(amount > 0) };
  };
  const uploads = layout.edges.map(([u, s]) => {
    const route = `${data.users[u].id} → (${sessionName(s)})`;
    return edge(['uploaders', u], ['sessions', s], s, u, amounts.get(`${u} ${s}`), route);
  });
  const downloads = layout.sessions.map((s) => {
    const route = `(${sessionName(s)}) → ${data.users[leecherOf(s)].id}`;
    return edge(['sessions', s], ['downloaders', leecherOf(s)], s, undefined, flows?.rates[s], route);
  });
  return [...uploads, ...downloads];
}

/** A user's upload or download. It is used up if its row is tight, and a bottleneck if that row is marked. */
function capacityNode(side, user, tight, flows) {
  const kind = side === 'uploaders' ? 'upload' : 'download';
  const { id, [kind]: capacity } = data.users[user];
  const amounts =
    kind === 'upload'
      ? flows?.transfers.filter(([uploader]) => uploader === user).map(([, , amount]) => amount)
      : flows?.rates.filter((_, s) => leecherOf(s) === user);
  const row = tight.find(({ family, users }) => family === kind && users[0] === user);
  const state = row && (row.holds ? 'bottleneck' : 'full');
  const used = state ? capacity : amounts?.reduce((a, b) => a + b, 0);
  const limit = capacity === undefined ? '?' : brief(capacity);
  // A slack too small for these digits must not look like none.
  const below = flows && !state && brief(used) === limit ? '<' : '';
  return {
    side,
    index: user,
    name: id,
    state,
    value: flows ? `${below}${brief(used)} / ${limit}` : limit,
    share: state ? 1 : Math.min(1, used / capacity || 0),
    tag: state === 'full' ? 'used up' : state,
  };
}

function drawNode({ side, index, name, state, value, share = 0, tag, own, near, hint, click }, geometry, user) {
  const { columns, height, middle } = geometry;
  const [x, width] = columns[side];
  const box = { y: -height / 2, width, height, rx: side === 'sessions' ? Math.min(14, height / 2) : 4 };
  const inset = side === 'sessions' ? 11 : 6;
  const [labelAt, valueAt] = narrow.matches
    ? [
        { x: width / 2, y: -7 },
        { x: width / 2, y: 8 },
      ]
    : [{ x: inset }, { x: width - inset }];
  const label = svg('text', { ...labelAt, class: 'label' }, name);
  const figure = svg('text', { ...valueAt, class: 'value' }, value);
  const classes = [
    'node',
    side,
    state,
    own && 'own',
    user !== undefined && !own && !near && state !== 'bottleneck' && 'faint',
  ];
  const group = svg(
    'g',
    { transform: `translate(${x},${middle(side, index)})`, class: classes.filter(Boolean).join(' ') },
    svg('title', {}, `${name}: ${value} ${tag ?? ''}\n${hint}`),
    svg('rect', { ...box, class: 'back' }),
    svg('rect', { ...box, class: 'gauge', width: share * width }),
    svg('rect', { ...box, class: 'frame' }),
    label,
    figure,
    tag && !narrow.matches && svg('text', { x: side === 'uploaders' ? -5 : width + 5, class: 'tag' }, tag),
  );
  group.addEventListener('click', click);
  // Text can be measured only once it is in the document.
  const fitLabel = () => {
    const room = width - 2 * inset - (narrow.matches ? 0 : figure.getComputedTextLength() + 6);
    for (let most = 30; most > 1 && label.getComputedTextLength() > room; most--) label.textContent = clipped(name, most);
  };
  return { group, fitLabel };
}

/** Each amount on its line, at the first of a few places where it covers no other. */
function figuresOn(edges) {
  const taken = [];
  const parts = narrow.matches ? [0.5, 0.35, 0.65] : [0.5, 0.3, 0.7, 0.18, 0.82];
  return edges.flatMap(({ path, amount }) => {
    const places = parts.map((part) => path.getPointAtLength(part * path.getTotalLength()));
    const isFree = ({ x, y }) => taken.every((other) => Math.abs(other.x - x) > 38 || Math.abs(other.y - y) > 17);
    const place = places.find(isFree);
    if (!place) return [];
    taken.push(place);
    const { x, y } = place;
    const width = 8 + 6.8 * brief(amount).length;
    const plate = svg('rect', { x: x - width / 2, y: y - 8, width, height: 16, rx: 8 });
    return svg('g', { class: 'amount' }, plate, svg('text', { x, y }, brief(amount)));
  });
}
