import loadHighs from 'highs';

let loading;

const OPTIONS = { primal_feasibility_tolerance: 1e-9, dual_feasibility_tolerance: 1e-9 };

/** A community's sessions, and the rows that every LP of the chain has. Column `fs` is the rate of session s. */
function flowRows({ users, torrents }) {
  const sent = new Map(users.map(({ id }) => [id, []]));
  const sessions = [];
  const rows = [];
  for (const { id, seeders, leechers, links } of torrents) {
    for (const user of leechers) {
      const s = sessions.push({ torrent: id, user }) - 1;
      const uploaders = links
        ? links.filter(([, to]) => to === user).map(([from]) => from)
        : [...seeders, ...leechers].filter((from) => from !== user);
      uploaders.forEach((from, k) => sent.get(from).push(`y${s}_${k}`));
      rows.push(`${[`f${s}`, ...uploaders.map((_, k) => `y${s}_${k}`)].join(' - ')} = 0`);
    }
  }
  const limit = (columns, capacity) => columns.length > 0 && rows.push(`${columns.join(' + ')} <= ${capacity}`);
  for (const { id, upload, download } of users) {
    limit(sent.get(id), upload);
    limit(
      sessions.flatMap(({ user }, s) => (user === id ? `f${s}` : [])),
      download,
    );
  }
  return { sessions, rows };
}

/** The paper's rates by a chain of LPs, which shares no code with the product. Capacities must be of like size. */
export async function chainOfLps(community, epsilon) {
  const highs = await (loading ??= loadHighs());
  const { sessions, rows } = flowRows(community);
  const total = sessions.map((_, s) => `f${s}`).join(' + ');
  const rates = sessions.map(() => undefined);
  // The rows of the sessions come first, so that row s has the dual of session s.
  const maximum = (objective, more) => {
    const own = rates.map((rate, s) => (rate === undefined ? `f${s} - z >= 0` : `f${s} = ${rate}`));
    const named = [...own, ...rows, ...more].map((row, i) => `r${i}: ${row}`);
    const solution = highs.solve(['Maximize', objective, 'Subject To', ...named, 'End'].join('\n'), OPTIONS);
    if (solution.Status !== 'Optimal') throw new Error(`an LP of the chain is ${solution.Status}`);
    return solution;
  };
  const throughput = maximum(total, [`z >= ${maximum('z', []).ObjectiveValue}`]).ObjectiveValue;
  while (rates.includes(undefined)) {
    const { ObjectiveValue: level, Rows } = maximum('z', [`${total} >= ${(1 - epsilon) * throughput}`]);
    const stuck = rates.flatMap((rate, s) => (rate === undefined && Math.abs(Rows[s].Dual) > 1e-6 ? s : []));
    if (stuck.length === 0) throw new Error('no session is stuck at the level');
    for (const s of stuck) rates[s] = level;
  }
  return { throughput, allocation: sessions.map((session, s) => ({ ...session, rate: rates[s] })) };
}
