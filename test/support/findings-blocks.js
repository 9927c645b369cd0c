// The parts of the manual that are written from the published results. Each gives Markdown.
import { alike, bySeries, isPaperVariant, observed, timed, withoutSideStudies } from '../../src/analysis/cells.js';
import { formsOf } from '../../src/analysis/forms.js';
import { meanRatio, quotient } from '../../src/analysis/statistics.js';
import { figure, interval, labelled, marked, percent, sizesOf } from '../../src/report/marks.js';
import { markedVerdict, verdictText } from '../../src/report/sections/verdicts.js';
import { markdownTable } from '../../src/report/table.js';
import { distinct, groupBy } from '../../src/support/arrays.js';
import { counted, grouped } from '../../src/support/words.js';

const table = (given) => markdownTable({ ...given, title: '', note: '' }).replace(/^## \n\n/, '');
const bullets = (lines) => lines.map((line) => `- ${line}`).join('\n');

/** A variant's time over another's, on the networks on which one solver has both. */
export function ratioOf(cells, variant, base) {
  const ratios = [...groupBy(timed(cells), ({ network }) => network).values()].flatMap((own) => {
    const both = [variant, base].flatMap((name) => own.find((cell) => cell.variant === name) ?? []);
    return both.length === 2 ? [quotient(...alike(both).map(observed))] : [];
  });
  return meanRatio(ratios);
}

export function blocksOf(findings, view) {
  const { effects, claims, paper } = findings;
  const cells = withoutSideStudies(findings.cells);
  const solvers = bySeries(cells);
  const tables = view.sections.flatMap((section) => section.tables ?? []);
  const tableNamed = (title) => tables.find((own) => own.title === title);
  const reported = (title, otherwise) => (tableNamed(title) ? table(tableNamed(title)) : otherwise);
  const point = (label) => view.points.find((own) => own.label === label)?.sentences ?? [];
  const effectsOf = (name, among = effects) => among.filter((effect) => effect.switch.name === name);
  const withCount = (ratio) => (ratio ? `${interval(ratio)}, n = ${ratio.n}` : '');

  return {
    headline() {
      const presolve = effectsOf('presolve');
      const savings = presolve.map(({ series, time }) => `${marked(percent(1 - time.value), time)} on ${series}`);
      const networks = distinct(presolve.flatMap((effect) => effect.networks.map(({ network }) => network)));
      const having = (...verdicts) => claims.filter(({ verdict }) => verdicts.includes(verdict)).length;
      const others = having('does not hold', 'tie', 'depends');
      return [
        `As in the paper, \`presolve\` helps most: it cuts the time by ${savings.join(', ')} (${sizesOf(networks)}).`,
        `Of the paper's ${claims.length} claims, our runs bear out ${having('holds')}${others > 0 ? `, contradict or qualify ${others},` : ''}`,
        `and are too few to judge ${having('too little data')}.`,
        presolve.some(({ time }) => time.estimated) ? '≈ marks what rests on sampled runs.' : '',
      ].join(' ');
    },

    largest() {
      const [{ mean, network, series }] = timed(cells)
        .filter(({ form }) => form.dual)
        .sort((a, b) => b.network.edges - a.network.edges);
      const theirs = timed(paper.cells).filter((cell) => network.name.startsWith(`${cell.network.name}-`));
      const hours = Math.min(...theirs.map((cell) => cell.mean)) / 3600;
      return `On ${network.kind} ${network.recipe}, with ${grouped(network.edges)} edges, \`dual\` takes ${figure(mean)} s on ${series}. The paper's best time at that size is ${hours.toFixed(1)} hours, on its own hardware and network.`;
    },

    ours() {
      const rows = formsOf(cells.filter((cell) => !isPaperVariant(cell))).map(({ name }) => [
        name,
        ...solvers.map(([, own]) => withCount(ratioOf(own, name, 'ref'))),
      ]);
      return table({ head: ["time over ref's", ...solvers.map(([series]) => series)], rows });
    },

    cases: () => reported('On what the effects depend', 'No effect is shown to depend on anything.'),

    pairs(name) {
      const rows = effectsOf(name).flatMap(({ series, pairs }) =>
        pairs.map((pair) => [series, pair.name, interval(pair.time), interval(pair.step)]),
      );
      return table({ head: ['solver', `with ${name} : without`, 'time', 'time of its step'], rows, numbersFrom: 2 });
    },

    verdicts: () =>
      table({
        head: ['claim', 'here', "the same rule on the paper's times"],
        rows: claims.map((claim, i) => [
          claim.claim,
          { text: markedVerdict(claim), strong: claim.verdict !== 'too little data' },
          paper.claims[i].solvers.map((own) => `${own.series}: ${verdictText(own)}`).join('\n'),
        ]),
      }),

    evidence: () =>
      claims
        .map(({ claim, solvers: judged, duels }) => {
          const lines = [
            ...judged.map(
              (own) =>
                `${own.series}, ${verdictText(own)} (${sizesOf(own.networks)}). ${labelled(own.evidence).join('; ')}. With size: ${own.bySize.change}.`,
            ),
            ...duels.map(
              ({ series, networks, worse, troubled }) =>
                `${series.join(' and ')} (${sizesOf(networks)}): worse on ${worse.join(' and ')}. Networks with a wrong or repaired MIP: ${interval(troubled, percent) || 'unknown'}.`,
            ),
          ];
          return `**${claim}**\n\n${bullets(lines)}`;
        })
        .join('\n\n'),

    flows: () =>
      bullets(
        effectsOf('swarm flows').map(
          ({ series, time, trend }) =>
            `On ${series}, swarm flows multiply the time by ${withCount(time)}. With size: ${trend.change}.`,
        ),
      ) ||
      'No variant was run on both forms of the flows. `dual` has swarm flows, so its lead mixes their effect with that of the duals.',

    structure() {
      const lines = (predictions, suffix) =>
        predictions.map(({ series, networks, estimated, always, predictors }) => {
          const lost = (loss) => marked(percent(loss - 1), { estimated });
          const found = predictors
            .filter(({ predicts }) => predicts)
            .map(({ feature, loss }) => `picking by ${feature} loses ${lost(loss)}`);
          return `${series}${suffix}, ${counted(networks, 'network')}: always taking ${always.variant} loses ${lost(always.loss)} against each network's fastest; ${found.join('; ') || 'no feature is shown to do better'}.`;
        });
      const ours = lines(findings.predictions, '');
      return bullets([
        ...(ours.length > 0 ? ours : ['Here, the variants met on too few networks to say.']),
        ...lines(paper.predictions, " in the paper's times"),
      ]);
    },

    estimates: () => reported('Estimates against whole runs', 'No run here was both measured and estimated.'),
    spread: () => reported("The machine's noise and the solver's luck", 'No run was repeated.'),
    troubles: () => reported('Runs without a time', ''),

    runs() {
      const results = cells.flatMap(({ runs }) => runs).filter(({ solverVersion }) => solverVersion);
      const machines = tableNamed('Provenance').rows.filter(([what]) => what === 'machine');
      return bullets([
        `Solvers: ${distinct(results.map((run) => `${run.solver} ${run.solverVersion}`))
          .sort()
          .join(', ')}.`,
        ...machines.map(([, text]) => `Machine: ${text.replace(/^[^:]*: /, '')}.`),
        ...['Coverage', 'What went wrong', 'Estimates', 'Take care'].flatMap((label) => point(label).join(' ') || []),
      ]);
    },
  };
}
