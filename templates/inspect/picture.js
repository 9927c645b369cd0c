import { brief, byId, clipped, svg } from './dom.js';

const WIDTH = 860;
const TOP = 26;
/** Each has a heading without flows, and one with them. */
const COLUMNS = {
  uploaders: { x: 66, width: 160, heading: ['Uploaders: capacity', 'Uploaders: sent / capacity'] },
  sessions: { x: 368, width: 194, heading: ['Sessions (torrent, leecher)', 'Sessions (torrent, leecher): rate'] },
  downloaders: { x: 634, width: 160, heading: ['Downloaders: capacity', 'Downloaders: got / capacity'] },
};
/** More figures than this on the lines would hide each other. */
const MOST_FIGURES = 10;

/** Draws the tripartite graph once, and returns the function that shows a slide on it. */
export function drawPicture({ picture, slides, users, centre }, follow) {
  const rows = Math.max(...Object.keys(COLUMNS).map((side) => picture[side].length));
  const pitch = Math.max(22, Math.min(90, Math.floor(440 / rows)));
  const height = Math.min(38, pitch - (pitch > 30 ? 12 : 4));
  const middle = (side, place) => TOP + ((place + 0.5) * rows * pitch) / picture[side].length;
  const largest = slides.reduce((most, { scene }) => Math.max(most, ...scene.rates), 0) || 1;
  const thickness = (amount) => 1.2 + (0.4 * height * amount) / largest;

  const link = (from, to, start, end) => {
    const [x1, x2] = [COLUMNS[from].x + COLUMNS[from].width, COLUMNS[to].x];
    const [y1, y2, half] = [middle(from, start), middle(to, end), (x1 + x2) / 2];
    const title = svg('title');
    const path = svg('path', { d: `M${x1},${y1}C${half},${y1} ${half},${y2} ${x2},${y2}` }, title);
    return { path, title };
  };
  const edges = picture.edges.map(([u, s]) => ({
    ...link('uploaders', 'sessions', u, s),
    session: s,
    ends: [picture.uploaders[u].user, picture.sessions[s].user],
  }));
  const downs = picture.sessions.map(({ to, user }, s) => ({
    ...link('sessions', 'downloaders', s, to),
    session: s,
    ends: [user],
  }));

  const nodesOf = (side) =>
    picture[side].map((item, place) => {
      const { x, width } = COLUMNS[side];
      const name = side === 'sessions' ? `${item.torrent}, ${item.user}` : item.user;
      const box = { y: -height / 2, width, height, rx: side === 'sessions' ? height / 2 : 4 };
      const inset = side === 'sessions' ? 11 : 7;
      const parts = {
        title: svg('title'),
        back: svg('rect', { ...box, class: 'back' }),
        gauge: svg('rect', { ...box, class: 'gauge', width: 0 }),
        frame: svg('rect', { ...box, class: 'frame' }),
        label: svg('text', { x: inset, class: 'label' }),
        value: svg('text', { x: width - inset, class: 'value' }),
        tag: svg('text', { x: side === 'uploaders' ? -5 : width + 5, class: 'tag' }),
      };
      const group = svg('g', { transform: `translate(${x},${middle(side, place)})` }, Object.values(parts));
      if (users.length > 0) group.addEventListener('click', () => follow(item.user));
      return { ...item, ...parts, side, name, group, room: width - 2 * inset };
    });
  const nodes = Object.fromEntries(Object.keys(COLUMNS).map((side) => [side, nodesOf(side)]));
  const [idle, busy, front, figures] = [svg('g'), svg('g'), svg('g'), svg('g')];
  const headings = Object.values(COLUMNS).map(({ x, width }) =>
    svg('text', { x: x + width / 2, y: 10, class: 'column' }),
  );
  const root = byId('picture');
  root.setAttribute('viewBox', `0 0 ${WIDTH} ${TOP + rows * pitch}`);

  root.classList.toggle('clickable', users.length > 0);
  root.append(
    ...headings,
    idle,
    busy,
    front,
    ...Object.values(nodes).flatMap((side) => side.map(({ group }) => group)),
    figures,
  );

  return ({ scene: { states, rates, flows } }, user) => {
    const concerns = ({ ends }) => user === undefined || ends.includes(user);
    const amounts = new Map(flows?.edges);
    Object.values(COLUMNS).forEach(({ heading }, c) => (headings[c].textContent = heading[flows ? 1 : 0]));
    root.classList.toggle('dense', Boolean(flows) && user === undefined && edges.length > 60);
    root.classList.toggle('stressed', states.includes('stuck') && user === undefined);
    const carry = (edge, amount, route) => {
      const kind = `${amount > 0 ? 'flow' : 'idle'} ${states[edge.session]}`;
      edge.path.setAttribute('class', concerns(edge) ? kind : `${kind} faint`);
      edge.path.style.strokeWidth = amount > 0 ? thickness(amount) : '';
      edge.title.textContent = amount > 0 ? `${route}: ${amount}` : route;
      (states[edge.session] === 'stuck' ? front : amount > 0 ? busy : idle).append(edge.path);
    };
    edges.forEach((edge, e) => carry(edge, amounts.get(e), `${edge.ends[0]} → (${nodes.sessions[edge.session].name})`));
    downs.forEach((edge, s) => carry(edge, flows && rates[s], `(${nodes.sessions[s].name}) → ${edge.ends[0]}`));

    const all = [...amounts].filter(([e]) => concerns(edges[e]));
    const told = all.length <= MOST_FIGURES ? all : all.filter(([e]) => states[edges[e].session] === 'stuck');
    figures.replaceChildren(...(told.length <= MOST_FIGURES ? figuresOn(told, edges) : []));

    const near = edges.filter(concerns);
    const mark = (node, state, value, tag, isNear) => {
      const own = node.user === (user ?? centre);
      const classes = ['node', node.side, state, own && 'own', !(own || user === undefined || isNear) && 'faint'];
      node.group.setAttribute('class', classes.filter(Boolean).join(' '));
      node.value.textContent = value;
      node.tag.textContent = tag;
      node.title.textContent = `${node.name}: ${value} ${tag}`;
      fit(node.label, node.name, node.room - node.value.getComputedTextLength() - 6);
    };
    nodes.sessions.forEach((node, s) => {
      const value = [states[s] !== 'free' && states[s], rates[s] !== null && brief(rates[s])].filter(Boolean);
      mark(
        node,
        states[s],
        value.join(' '),
        '',
        near.some(({ session }) => session === s),
      );
    });
    for (const [side, tag] of Object.entries({ uploaders: 'saturated', downloaders: 'full' })) {
      nodes[side].forEach((node, place) => {
        const [used, state] = flows?.[side][place] ?? [];
        const value = [...(flows ? [brief(used)] : []), node.capacity === undefined ? '?' : brief(node.capacity)];
        const share = node.capacity > 0 ? Math.min(1, (used ?? 0) / node.capacity) : 0;
        node.gauge.style.width = `${(state ? 1 : share) * COLUMNS[side].width}px`;
        const isNear = side === 'uploaders' && near.some(({ ends }) => ends[0] === node.user);
        mark(node, state, value.join(' / '), state === 'full' ? tag : (state ?? ''), isNear);
      });
    }
    const split = "This model has only each member's total to a swarm; the lines are one way to split it.";
    byId('picture-note').textContent = flows?.split ? split : '';
  };
}

/** Each amount on its line, at the first of a few places where it covers no other. */
function figuresOn(amounts, edges) {
  const taken = [];
  return amounts.map(([e, amount]) => {
    const { path } = edges[e];
    const places = [0.5, 0.3, 0.7, 0.18, 0.82].map((part) => path.getPointAtLength(part * path.getTotalLength()));
    const isFree = ({ x, y }) => taken.every((other) => Math.abs(other.x - x) > 38 || Math.abs(other.y - y) > 17);
    const { x, y } = places.find(isFree) ?? places[0];
    taken.push({ x, y });
    const width = 8 + 6.8 * brief(amount).length;
    const plate = svg('rect', { x: x - width / 2, y: y - 8, width, height: 16, rx: 8 });
    return svg('g', { class: 'amount' }, plate, svg('text', { x, y }, brief(amount)));
  });
}

function fit(label, text, room) {
  for (let most = 30; most > 1; most--) {
    label.textContent = clipped(text, most);
    if (label.getComputedTextLength() <= room) return;
  }
}
