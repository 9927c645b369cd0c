import type { AmplFlowModel } from '../flow-model.js';
import type { Column, Term } from '../switch.js';
import { addEdges } from './edges.js';

export const swarms: AmplFlowModel = {
  kind: 'flows',
  name: 'swarms',
  description: 'A flow for each member of a torrent, and a total for each torrent',
  size: 'members',

  build(flows) {
    const { torrents, f } = flows;
    const withLinks = torrents.filter(({ linked }) => linked);
    addEdges(flows, withLinks);
    const w = flows.columns({
      name: 'w',
      comment: 'what a member uploads to a swarm (torrent, member)',
      uploads: true,
    });
    const T = flows.columns({ name: 'T', comment: "a swarm's total (torrent)" });
    const conserved = "Flow conservation: a swarm's total is";
    const supply = flows.rows({ name: 'supply', comment: `${conserved} what its members upload`, sense: '=' });
    const demand = flows.rows({ name: 'demand', comment: `${conserved} what its sessions get`, sense: '=' });
    const others = flows.rows({
      name: 'others',
      comment: 'Nobody uploads to themselves: a session gets at most what the others upload',
      sense: '<=',
    });
    for (const torrent of torrents.filter(({ linked }) => !linked)) {
      const uploads = new Map(torrent.members.map((member) => [member, w(torrent, member)]));
      const total = T(torrent);
      const lessTotal = (columns: Column[]): Term[] => [...columns.map((column): Term => [1, column]), [-1, total]];
      supply(torrent, lessTotal([...uploads.values()]));
      demand(torrent, lessTotal(torrent.sessions.map(f)));
      for (const s of torrent.sessions) others(s, lessTotal([f(s), uploads.get(s.user) as Column]));
    }
  },

  ampl: [
    ['y', 'LINKS', 'i,t,j'],
    ['w', 'MEMBERS', 't,i'],
    ['T', 'SWARMS', 't'],
  ],
};
