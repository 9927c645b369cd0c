import { XMLBuilder } from 'fast-xml-parser';
import { InputError } from '../../support/errors.js';
import { grouped, quote } from '../../support/words.js';
import { buildGraph, peersOf, sessionName, sizeOf } from '../graph.js';
import type { Community } from '../types.js';

/** Past this, the file would be larger than any reader takes, ours included. */
const MAX_EDGES = 3_000_000;

const KEYS = [
  ['graph', 'torrents', 'string'],
  ['graph', 'unit', 'string'],
  ['node', 'kind', 'string'],
  ['node', 'user', 'string'],
  ['node', 'torrent', 'string'],
  ['node', 'capacity', 'double'],
  ['node', 'seeds', 'string'],
];

/** Also escapes line breaks and tabs, which parsers and editors would normalise. */
function escaped(_: string, value: unknown): string {
  return String(value).replace(/[&<>"\r\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The paper's tripartite graph: upload nodes → session nodes → download nodes. */
export function communityGraphml(community: Community): string {
  const graph = buildGraph(community);
  const { edges } = sizeOf(graph);
  if (edges > MAX_EDGES)
    throw new InputError(
      `the graph has ${grouped(edges)} edges, above GraphML's limit of ${grouped(MAX_EDGES)}; JSON and CSV do not list them`,
    );
  const unwritable = [...graph.userIds, ...graph.torrentIds].find((id) =>
    /(?![\t\n\r\x7f-\x9f])\p{Cc}|\p{Cs}|[\uFFFE\uFFFF]/u.test(id),
  );
  if (unwritable !== undefined)
    throw new InputError(`the id ${quote(unwritable)} has a character that XML cannot hold`);

  const data = (values: Record<string, string | number | undefined>): object[] =>
    Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : [{ '@_key': key, '#text': value }]));
  // Edges show who seeds only where there is somebody to upload to, so the roles are written too.
  const seeds = new Map<string, string[]>(graph.userIds.map((id) => [id, []]));
  for (const { id, seeders } of community.torrents) for (const user of seeders) seeds.get(user)?.push(id);
  const node = [
    ...community.users.flatMap(({ id: user, upload, download }, i) => [
      {
        '@_id': `u${i}`,
        data: data({ kind: 'upload', user, capacity: upload, seeds: JSON.stringify(seeds.get(user)) }),
      },
      { '@_id': `d${i}`, data: data({ kind: 'download', user, capacity: download }) },
    ]),
    ...Array.from(graph.sessionUser, (_, s) => ({
      '@_id': `s${s}`,
      data: data({ kind: 'session', ...sessionName(graph, s) }),
    })),
  ];
  const builder = new XMLBuilder({
    ignoreAttributes: false,
    format: true,
    suppressEmptyNode: true,
    processEntities: false,
    tagValueProcessor: escaped,
  });
  const frame = builder.build({
    '?xml': { '@_version': '1.0', '@_encoding': 'UTF-8' },
    graphml: {
      '@_xmlns': 'http://graphml.graphdrawing.org/xmlns',
      key: KEYS.filter(([, name]) => name !== 'unit' || graph.unit).map(([domain, name, type]) => ({
        '@_id': name,
        '@_for': domain,
        '@_attr.name': name,
        '@_attr.type': type,
      })),
      graph: {
        '@_edgedefault': 'directed',
        data: data({ torrents: JSON.stringify(graph.torrentIds), unit: graph.unit }),
        node,
      },
    },
  });
  // Edges hold no user's text, and there may be millions, so they bypass the builder's tree.
  const lines = Array.from(graph.sessionUser, (leecher, s) => {
    const uploads = Array.from(peersOf(graph, s), (user) =>
      user === leecher ? '' : `    <edge source="u${user}" target="s${s}"/>\n`,
    );
    return `${uploads.join('')}    <edge source="s${s}" target="d${leecher}"/>\n`;
  });
  const end = frame.lastIndexOf('  </graph>');
  return frame.slice(0, end) + lines.join('') + frame.slice(end);
}
