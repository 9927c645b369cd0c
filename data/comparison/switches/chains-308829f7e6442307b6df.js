// A flow model of linear size whose rows are a pure network: every column leaves one node and enters another.
// A torrent's leechers stand in a line. One chain of arcs runs down the line and another runs up it, and a leecher's
// upload enters each chain just past their own place. So it can reach every session but theirs.
export default {
  kind: 'flows',
  name: 'chains',
  description: 'Two chains of arcs for each torrent, which make the flow rows a pure network',
  size: 'members',

  build(flows) {
    const y = flows.columns({ name: 'y', comment: 'the flow on a link (uploader, torrent, leecher)', uploads: true });
    const flow = flows.rows({ name: 'flow', comment: 'A session gets what reaches it', sense: '=' });
    const [down, up] = ['down', 'up'].map((way) => ({
      give: flows.columns({ name: `give_${way}`, comment: `what a member puts on the chain ${way}`, uploads: true }),
      take: flows.columns({ name: `take_${way}`, comment: `what a session takes off the chain ${way}` }),
      pass: flows.columns({ name: `pass_${way}`, comment: `what goes on past a session on the chain ${way}` }),
      node: flows.rows({ name: `chain_${way}`, comment: 'What arrives at a session is taken or goes on', sense: '=' }),
    }));
    const balance = (entering, leaving) => [...entering.map((arc) => [1, arc]), ...leaving.map((arc) => [-1, arc])];

    /** Lays a chain along `sessions`, with the arcs `entering` its first node. Returns what each session takes. */
    function lay({ give, take, pass, node }, sessions, entering) {
      return sessions.map((s, place) => {
        const leaving = place < sessions.length - 1 ? [take(s), pass(s)] : [take(s)];
        node(s, balance(entering, leaving));
        if (leaving.length > 1) entering = [leaving[1], give(s)];
        return leaving[0];
      });
    }

    for (const torrent of flows.torrents) {
      const { members, sessions, linked } = torrent;
      // Explicit links are a network as they are.
      let reaching = (s) => s.uploaders().map((uploader) => y(uploader, s));
      if (!linked) {
        const seeders = members.slice(0, -sessions.length).map((seeder) => down.give(torrent, seeder));
        const [above, below] = [lay(down, sessions, seeders), lay(up, sessions.toReversed(), []).reverse()];
        reaching = (_, place) => [above[place], below[place]];
      }
      sessions.forEach((s, place) => flow(s, balance(reaching(s, place), [flows.f(s)])));
    }
  },
};
