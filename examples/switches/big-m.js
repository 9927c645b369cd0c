// How much does the size of McCormick's big M matter? This multiplies it by a factor, which must be at least 1.

/** @type {import('fairswarm').Switch} */
export default {
  name: 'big-m',
  description: "Multiply the big M of McCormick's envelope by a factor",
  needs: ['mccormick'],
  parameters: { factor: 2 },

  select(step) {
    const { f, p, x } = step.columns;
    const bigM = (s) => step.parameters.factor * s.user.download;
    const gap = (s) => [
      [1, p(s)],
      [-bigM(s), x(s)],
    ];
    step.removeRows('p_off');
    step.removeRows('p_on');
    step.addRows({ name: 'p_off', each: step.free, terms: gap, sense: '<=', rhs: 0 });
    step.addRows({
      name: 'p_on',
      each: step.free,
      terms: (s) => [...gap(s), [-1, f(s)]],
      sense: '>=',
      rhs: (s) => -bigM(s),
    });
  },
};
