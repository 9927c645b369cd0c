// McCormick's envelope needs a ceiling on each rate, and the paper takes the user's whole download capacity.
// But the user's fixed sessions hold part of it, and each of their other free sessions takes at least the level.

function ceiling({ user }, level) {
  const held = user.sessions.reduce((total, { rate = level }) => total + rate, 0);
  return level + Math.max(0, user.download - held);
}

/** @type {import('fairswarm').Switch} */
export default {
  name: 'tight-m',
  description: "Bound McCormick's envelope by what is left of the user's download",
  needs: ['mccormick'],

  select(step) {
    const { f, p, x } = step.columns;
    const most = (s) => ceiling(s, step.level);
    const gap = (s) => [
      [1, p(s)],
      [-most(s), x(s)],
    ];
    step.removeRows('p_off');
    step.removeRows('p_on');
    step.addRows({ name: 'p_off', each: step.free, terms: gap, sense: '<=', rhs: 0 });
    step.addRows({
      name: 'p_on',
      each: step.free,
      terms: (s) => [...gap(s), [-1, f(s)]],
      sense: '>=',
      rhs: (s) => -most(s),
    });
  },
};
