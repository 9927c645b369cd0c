import type { Findings } from '../../analysis/findings.js';
import { byFormulation, bySwitch, flowsName, type Formulation, PAPER } from '../../analysis/formulations.js';
import { distinct, groupBy } from '../../support/arrays.js';
import { MARKS, marksIn } from '../marks.js';
import type { Section } from '../page.js';

const TERMS = [
  [
    'the paper',
    'E. Dobjánné Antal and T. Vinkó, Comparative analysis of several models of the same mixed-integer nonlinear programming problem (in Hungarian). It times Gurobi and MOSEK.',
  ],
  [
    'community',
    'One test instance: users with upload and download capacities, and torrents with seeders and leechers.',
  ],
  ['kind', 'How a community was generated: balanced, overdemand (few seeders) or oversupply (many seeders).'],
  ['session, edge', 'A session is one user leeching one torrent. An edge joins it to a user who may upload to it.'],
  ['steps 1 and 2', 'Two LPs before the loop, for the lowest rate and for the total throughput.'],
  ['step 4', 'The LP of each iteration. It finds the highest rate that all sessions not yet fixed can share.'],
  [
    'step 6',
    "The MIP of each iteration. It finds the sessions that are stuck at that rate. One row multiplies a session's rate f by its binary x.",
  ],
  ['bilinear', 'Variants 4 to 11 keep that product, and most solvers take them only in a linear form.'],
  [
    'track',
    "stock is each solver's default algorithm; tuned adds the options that we found fastest. The two are never pooled.",
  ],
  ['sampled run', "It times a few of the loop's iterations, and estimates the whole run from them."],
  ['guard', "Our LP that checks each MIP's answer and repairs a wrong one. Its time is left out."],
];

function firstOfEach<Item>(items: readonly Item[], nameOf: (item: Item) => string): Item[] {
  return [...groupBy(items, nameOf).values()].map(([first]) => first);
}

/** The flow models and methods that ran, other than the paper's. */
function partTerms(formulations: readonly Formulation[]): string[][] {
  const flowModels = firstOfEach(formulations, ({ flows }) => flows).filter(({ flows }) => flows !== PAPER.flows);
  const methods = firstOfEach(
    formulations.map(({ method }) => method),
    ({ name }) => name,
  ).filter(({ name }) => name !== PAPER.method);
  return [
    ...flowModels.map(({ flows, flowsDescription }) => [
      flowsName(flows),
      `${flowsDescription}. The paper's model has a flow for each edge. (${flows}) after a variant marks it.`,
    ]),
    ...methods.map(({ name, description, flows }) => [
      name,
      `A method in place of the paper's loop, on ${flowsName(flows)} unless marked. ${description}.`,
    ]),
  ];
}

export function keySection({ contenders }: Findings): Section {
  const formulations = distinct(contenders.map(({ formulation }) => formulation)).sort(byFormulation);
  const switches = firstOfEach(
    formulations.flatMap((own) => own.switches),
    ({ name }) => name,
  ).sort((a, b) => bySwitch(a.name, b.name));
  const variants = firstOfEach(formulations, ({ variant }) => variant);
  return {
    title: 'Key',
    tables: [
      {
        title: 'Terms',
        note: `Marks: ${marksIn(Object.keys(MARKS)).join('; ')}.`,
        head: ['term', 'meaning'],
        rows: [
          ...TERMS,
          ...partTerms(formulations),
          ...(switches.length > 0
            ? [['Switches'], ...switches.map(({ name, description }) => [name, description])]
            : []),
          ['Variants, and their switches. In 8+mccormick, one is added to variant 8'],
          ...variants.map((own) => [own.variant, own.switches.map(({ label }) => label).join(', ') || 'none']),
        ],
      },
    ],
  };
}
