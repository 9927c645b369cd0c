import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { readCommunity, writeCommunity } from '../../src/index.js';
import { canonical } from '../support/communities.js';
import { mixed } from '../support/models.js';
import { lacking, scratch } from '../support/tools.js';

/** Debian's packages are for Debian's own Python, which need not be the first on PATH. */
async function python(context, script, ...args) {
  for (const program of ['/usr/bin/python3', 'python3']) {
    if (!(await execa(program, ['-c', 'import networkx'], { reject: false })).failed) {
      return (await execa(program, ['-c', `import json, sys, networkx as nx\n${script}`, ...args])).stdout;
    }
  }
  return lacking(context, 'NetworkX is not installed');
}

test('NetworkX reads our graph, finds its throughput, and writes it back unchanged', async (context) => {
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(scratch(), `${name}.graphml`));
  await writeCommunity(mixed, ours);
  const script = `
g = nx.read_graphml(sys.argv[1])
nx.write_graphml(g, sys.argv[2])
size = [g.number_of_nodes(), g.number_of_edges()]
for node, data in list(g.nodes(data=True)):
    if data['kind'] == 'upload': g.add_edge('source', node, capacity=data['capacity'])
    if data['kind'] == 'download': g.add_edge(node, 'sink', capacity=data['capacity'])
print(json.dumps(size + [nx.maximum_flow_value(g, 'source', 'sink')]))`;
  expect(JSON.parse(await python(context, script, ours, theirs))).toEqual([15, 16, 5800]);
  expect(canonical(await readCommunity(theirs))).toEqual(canonical(mixed));
});

test('we read a graph that was built in NetworkX', async (context) => {
  const file = join(scratch(), 'theirs.graphml');
  const script = `
g = nx.Graph()
g.add_node(1, kind='upload', user='ann', capacity=900)
for name, capacity in [('bob', 200.5), ('cy', 50)]:
    g.add_node(name, kind='download', user=name, capacity=capacity)
    g.add_node(name + ' film', kind='session', torrent='film')
    g.add_edges_from([(name, name + ' film'), (1, name + ' film')])
nx.write_graphml(g, sys.argv[1])`;
  await python(context, script, file);
  expect(await readCommunity(file)).toEqual({
    users: [
      { id: 'ann', upload: 900, download: 0 },
      { id: 'bob', upload: 0, download: 200.5 },
      { id: 'cy', upload: 0, download: 50 },
    ],
    torrents: [
      {
        id: 'film',
        seeders: ['ann'],
        leechers: ['bob', 'cy'],
        links: [
          ['ann', 'bob'],
          ['ann', 'cy'],
        ],
      },
    ],
  });
});
