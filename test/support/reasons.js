import { join } from 'node:path';
import { readCase } from './cases.js';
import { root } from './tools.js';

/** The flow models and methods, each of which must give the same kind of reasons. */
export const KINDS = {
  edges: {},
  swarms: { flows: 'swarms' },
  chains: { flows: 'chains', switches: [join(root, 'examples/switches/chains.js')] },
  dual: { variant: 'dual' },
  saturation: { variant: 'saturation' },
};

const floor = readCase('floor-changes-answer');
const downloads = { p: 2000, q: 2000, r: 150 };

/**
 * Has every cause. The floor holds (t2,a) at 1. The download of r holds three sessions at 50, which leaves the other
 * four 550 of the hub's 700. The hub's row is long enough to be folded.
 */
export const everyCause = {
  users: [
    ...floor.users,
    { id: 'hub', upload: 700, download: 0 },
    ...Object.entries(downloads).map(([id, download]) => ({ id, upload: 0, download })),
  ],
  torrents: [...floor.torrents, ...[...'qrprprq'].map((id, i) => ({ id: `h${i}`, seeders: ['hub'], leechers: [id] }))],
};
