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

test('a user may be called None, unless that also stands for a missing value', async () => {
  expect(await readText(graph({ down: { user: 'None' } }))).toMatchObject({ rates: { None: 640 }, warnings: [] });
  await expect(readText(graph({ down: { user: 'None', torrent: 'None' } }))).rejects.toThrow(
    'the user "None" may stand for a missing value',
  );
});

test.for(
  Object.entries({
    'a session': (up, get, down, edges) => up + group('g', get) + down + edges,
    'groups and edges': (up, get, down, edges) => group('g', up + group('h', get + edges)) + down,
    nothing: (...parts) => group('g', '') + parts.join(''),
  }),
)("yEd's groups may hold %s", async ([, body]) => expect(await readText(graph({ body }))).toMatchObject(right));

test.for([
  [{ edge: { limit: 35 } }, 'capacity', 'edge from "up" to "get": "capacity" is "35"'],
  [{ edge: { limit: 0 } }, 'capacity', '"capacity" is "0"'],
  [{ edge: { weight: 2 } }, 'weight', '"weight" is "2"'],
  [{ edge: { undeclared: 2 } }, 'undeclared', '"undeclared" is "2"'],
  [{ edge: { active: false } }, 'active', 'delete the edge'],
  [{ keys: '<key id="most" for="edge"><default>35</default></key>' }, 'most', 'default: "most" is "35"'],
  [{ keys: '<key id="cap" for="all"><default>35</default></key>' }, 'cap', 'default: "cap" is "35"'],
  [{ keys: '<key id="cap" for="node"><default>35</default></key>' }, 'cap', 'node "up": "cap" is "35"'],
  [{ session: { capacity: 35 } }, 'capacity', 'node "get": "capacity" is "35"'],
  [{ up: { unit: 'fast' } }, 'unit', 'node "up": '],
  [{ body: (...parts) => `${parts.join('')}<hyperedge/>` }, 'hyperedge', '<hyperedge> has no place'],
  [
    { keys: '<key id="cap" for="graph"/>', body: (...parts) => data({ cap: 35 }) + parts.join('') },
    'cap',
    'the graph: "cap" is "35"',
  ],
])('what could change the answer is refused until it is ignored: %#', async ([parts, name, message]) => {
  for (const part of [message, `--ignore ${name}`]) await expect(readText(graph(parts))).rejects.toThrow(part);
  expect(await readText(graph(parts), { ignore: [name] })).toMatchObject(right);
});

test.for([
  [{ up: { active: true, degree: 1 }, edge: { active: true } }, { max: 640 }],
  [{ up: { active: false } }, { max: 0 }],
  [{ session: { deleted: 1 } }, {}],
  [{ down: { banned: 'yes' } }, {}],
])('a node that is inactive is left out, with its edges: %j', async ([parts, rates]) => {
  expect((await readText(graph(parts))).rates).toEqual(rates);
});

test("Gephi's weight of 1 and an unlimited edge limit nothing", async () => {
  expect(await readText(graph({ edge: { weight: '1.0', limit: 'Inf' } }))).toMatchObject(right);
});

test.for([
  [{ up: { capacity: 'None' } }, /node "up": capacity: expected a finite number/],
  [{ down: { capacity: 'None' } }, /node "down": capacity: missing, though the user leeches/],
  [{ up: { capacity: '1</data><data key="capacity">2' } }, /node "up": the attribute "capacity" has two values/],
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
