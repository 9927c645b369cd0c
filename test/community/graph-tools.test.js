import { expect, test } from 'vitest';
import { readText } from '../support/reading.js';

const data = (values) =>
  Object.entries(values)
    .map(([key, value]) => `<data key="${key}">${value}</data>`)
    .join('');
const node = (id, values) => `<node id="${id}">${data(values)}</node>`;
const group = (id, inside) =>
  `<node id="${id}" yfiles.foldertype="group"><data key="look"><y:GroupNode><y:NodeLabel>Swarm</y:NodeLabel></y:GroupNode></data>` +
  `<graph id="${id}:">${inside}</graph></node>`;

/** Ida's 640 go to Max. Each part may add to the values of its element, or rearrange the rest. */
function graph({ up, session, down, edge = {}, keys = '', body = (...parts) => parts.join('') } = {}) {
  const names = ['kind', 'user', 'torrent', 'capacity', 'seeds', 'unit'];
  const content = body(
    node('up', { kind: 'upload', user: 'ida', capacity: 640, ...up }),
    node('get', { kind: 'session', torrent: 'iso', ...session }),
    node('down', { kind: 'download', user: 'max', capacity: 7000, ...down }),
    `<edge source="up" target="get">${data(edge)}</edge><edge source="get" target="down"/>`,
  );
  return `<graphml xmlns:y="http://www.yworks.com/xml/graphml">
    ${names.map((name) => `<key id="${name}" for="node" attr.name="${name}"/>`).join('')}
    <key id="look" for="node" yfiles.type="nodegraphics"/><key id="limit" for="edge" attr.name="capacity"/>
    <key id="weight" for="edge" attr.name="weight"/>${keys}<graph edgedefault="directed">${content}</graph></graphml>`;
}

const right = { rates: { max: 640 }, warnings: [] };

test.for(['None', 'NA', 'NaN', ''])('igraph may write "%s" for a missing value', async (none) => {
  const text = graph({
    up: { torrent: none, seeds: none },
    session: { user: none, capacity: none, seeds: none },
    down: { torrent: none, seeds: none },
    edge: { limit: none },
  });
  expect(await readText(text)).toMatchObject(right);
});

test('a user may be called None, with a warning where that also stands for a missing value', async () => {
  expect(await readText(graph({ down: { user: 'None' } }))).toMatchObject({ rates: { None: 640 }, warnings: [] });
  expect((await readText(graph({ down: { user: 'None', torrent: 'None' } }))).warnings).toEqual([
    expect.stringContaining('node "down": the user "None" is taken for a name'),
  ]);
});

test.for(
  Object.entries({
    'a session': (up, get, down, edges) => up + group('g', get) + down + edges,
    'groups and edges': (up, get, down, edges) => group('g', up + group('h', get + edges)) + down,
    nothing: (...parts) => group('g', '') + parts.join(''),
  }),
)("yEd's groups may hold %s", async ([, body]) => expect(await readText(graph({ body }))).toMatchObject(right));

test.for([
  [{ edge: { limit: 35 } }, /"capacity" of 1 edge is not read.*the edge from "up" to "get" has "35"/],
  [{ edge: { limit: 0 } }, /"capacity" of 1 edge is not read/],
  [{ edge: { weight: 2 } }, /"weight" of 1 edge is not read/],
  [{ edge: { undeclared: 2 } }, /"undeclared" of 1 edge is not read/],
  [{ keys: '<key id="cap" for="edge"><default>35</default></key>' }, /"cap" of the edges .*its default is "35"/],
  [{ keys: '<key id="cap" for="all"><default>35</default></key>' }, /"cap" of the edges .*its default is "35"/],
  [{ session: { capacity: 35 } }, /"capacity" of 1 session node is not read/],
  [{ up: { unit: 'fast' } }, /"unit" of 1 upload node is not read/],
  [{ body: (...parts) => `${parts.join('')}<hyperedge/>` }, /<hyperedge> is not read/],
  [
    { keys: '<key id="cap" for="graph"/>', body: (...parts) => data({ cap: 35 }) + parts.join('') },
    /"cap" of the graph is not read/,
  ],
])('what could change the answer gets a warning: %#', async ([parts, message]) => {
  expect(await readText(graph(parts))).toMatchObject({ ...right, warnings: [expect.stringMatching(message)] });
});

test("Gephi's weight of 1 and an unlimited edge need no warning", async () => {
  expect(await readText(graph({ edge: { weight: '1.0', limit: 'Inf' } }))).toMatchObject(right);
});

test.for([
  [{ up: { capacity: 'None' } }, /node "up": capacity: expected a finite number/],
  [{ down: { capacity: 'None' } }, /node "down": capacity: missing, though the user leeches/],
  [{ session: { user: 'zed' } }, /its user is "zed", but its edge leads to "max"/],
  [{ body: (...parts) => `${group('g', parts.join(''))}<edge source="up" target="g"/>` }, /not upload with group/],
  [
    { body: (...parts) => Array.from({ length: 40 }).reduce((inside, _, i) => group(i, inside), parts.join('')) },
    /nested deeper than the limit of 64/,
  ],
])('a faulty graph is refused: %#', async ([parts, message]) => {
  await expect(readText(graph(parts))).rejects.toThrow(message);
});

test('capacities may have units', async () => {
  const text = graph({ up: { capacity: '1.5 Mbps' }, down: { unit: 'kbps' } });
  expect(await readText(text)).toMatchObject({ unit: 'kbps', rates: { max: 1500 } });
});
