import { isPaperVariant } from '../../analysis/cells.js';
import type { Findings } from '../../analysis/findings.js';
import { byForm, formsOf } from '../../analysis/forms.js';
import { type Contender, profilesOf, SHIFT } from '../../analysis/ranking.js';
import { STEPS } from '../../formulation/variants.js';
import { distinct, largest } from '../../support/arrays.js';
import { counted } from '../../support/words.js';
import { logAxis } from '../charts/axes.js';
import { COLOURS, variantColours } from '../charts/colours.js';
import { figure, interval, marked, present, sizesOf } from '../marks.js';
import { figureOf, type Section } from '../page.js';

export function summarySection({ summary, cells }: Findings): Section {
  const columns = summary.filter(({ means }) => means.length > 0);
  const sizes = distinct(columns.map((column) => column.sizes.join(', ')));
  const variants = formsOf(cells).filter(({ name }) =>
    columns.some(({ means }) => means.some((own) => own.variant === name)),
  );
  const rows = variants.map(({ name }) => [
    name,
    ...columns.map(({ means }) => {
      const own = means.find(({ variant }) => variant === name);
      return { text: own ? marked(figure(own.value), own) : '', strong: own?.best };
    }),
  ]);
  const title = 'Mean seconds over the sizes that all variants finished';
  const table = {
    title,
    note: `The counterpart of the paper's Figure 14. ${sizes.length === 1 ? `Sizes: ${sizes[0]}.` : 'No size is common to all columns, so only the figures within a column can be compared.'}`,
    head: ['variant', ...columns.map(({ series, kind }) => `${series}\n${kind}`)],
    rows: sizes.length > 1 ? [...rows, ['sizes', ...columns.map((column) => column.sizes.join('\n'))]] : rows,
    numbersFrom: 1,
  };
  return { title, tables: [table] };
}

const inOrder = (contenders: readonly Contender[]): Contender[] =>
  contenders.toSorted((a, b) => byForm(a.form, b.form));
const labelOf = ({ variant, estimated }: Contender): string => (estimated ? `≈ ${variant}` : variant);
const keyOf = (contenders: readonly Contender[]): string[] =>
  present(contenders.some(({ estimated }) => estimated) && '≈ rests on estimated times');

function reachOf(contenders: readonly Contender[]): number {
  return largest(profilesOf(contenders).flatMap(({ steps }) => steps.map(({ factor }) => factor)));
}

function profileChart(text: string, contenders: readonly Contender[]): object {
  const profiles = profilesOf(contenders);
  const end = 1.1 * reachOf(contenders);
  const values = profiles.flatMap(({ contender, steps }) =>
    [...steps, { ...steps[steps.length - 1], factor: end }].map((step) => ({ ...step, variant: labelOf(contender) })),
  );
  const subtitle = [counted(contenders[0].cells.length, 'network'), ...keyOf(contenders)].join('; ');
  const share = { scale: { domain: [0, 1] }, axis: { format: '%', tickCount: 5 } };
  return {
    ...{ title: { text, subtitle }, data: { values }, width: 340, height: 220 },
    mark: { type: 'line', interpolate: 'step-after', strokeWidth: 1.5 },
    encoding: {
      x: logAxis('factor', 'factor over the fastest', [1, end]),
      y: { field: 'share', type: 'quantitative', title: 'share of networks', ...share },
      color: variantColours(
        contenders.map(({ form }) => form),
        contenders.map(labelOf),
      ),
    },
  };
}

/** A profile for each solver; and where ours would dwarf the paper's variants, another of those alone. */
export async function rankingSection({ ranking, rankings }: Findings): Promise<Section> {
  const fields = rankings.flatMap(({ contenders }): [string, Contender[]][] => {
    const [all, series] = [inOrder(contenders), contenders.at(0)?.series ?? ''];
    const theirs = all.filter(isPaperVariant);
    return [
      [series, all],
      [`${series}, the paper's variants`, reachOf(all) > 2 * reachOf(theirs) ? theirs : []],
    ];
  });
  const figures = fields.flatMap(([title, own]) =>
    own.length > 1 ? figureOf(`profile ${title}`, profileChart(title, own)) : [],
  );
  const { networks, contenders, absent } = ranking;
  const table = {
    title: 'Ranking by shifted geometric mean',
    note: present(
      `Over what all of these ran: ${sizesOf(networks)}. The shift is ${SHIFT} s. One that went wrong somewhere has no mean.`,
      'The last column is not shifted, and its 95% intervals do not allow for the first having been picked as the lowest.',
      absent.length > 0 && `Not ranked, since they did not run on all of these: ${absent.join('; ')}.`,
    ).join(' '),
    head: ['variant', 'solver', 'has a time on', 'seconds', "time over the first's"],
    rows: contenders.map((own) => [
      ...[own.variant, own.series, `${own.solved} of ${networks.length}`],
      ...[own.score === undefined ? '' : marked(figure(own.score), own), interval(own.behind)],
    ]),
    numbersFrom: 2,
  };
  return {
    title: 'Performance profiles',
    text: "After Dolan and Moré: the share of networks on which a variant is within a factor of the fastest variant's mean time. Higher is better. A run that went wrong or was cut short never counts as solved.",
    ...{ figures: await Promise.all(figures), tables: [table] },
  };
}

function stepChart(contenders: readonly Contender[]): object {
  const values = contenders.flatMap((own) =>
    STEPS.map((step, order) => ({ variant: labelOf(own), step, order, seconds: own.steps?.[step] ?? 0 })),
  );
  const encoding = {
    y: { field: 'variant', type: 'nominal', title: null, scale: { domain: contenders.map(labelOf) } },
    x: { field: 'seconds', type: 'quantitative', title: 'mean seconds', axis: { tickCount: 4 } },
    color: {
      ...{ field: 'step', type: 'nominal', scale: { domain: STEPS, range: [5, 2, 0, 1, 3].map((i) => COLOURS[i]) } },
      legend: { orient: 'bottom', title: null, columns: 3 },
    },
    order: { field: 'order' },
  };
  const subtitle = [counted(contenders[0].cells.length, 'network'), ...keyOf(contenders)].join('; ');
  const title = { text: contenders[0].series, subtitle };
  return { title, data: { values }, width: 240, height: { step: 17 }, mark: 'bar', encoding };
}

export async function stepsSection({ rankings }: Findings): Promise<Section> {
  const fields = rankings.map(({ contenders }) =>
    inOrder(contenders).filter(({ steps }) => steps && Object.keys(steps).length > 0),
  );
  const figures = fields.flatMap((own) => (own.length > 0 ? figureOf(`steps ${own[0].series}`, stepChart(own)) : []));
  return {
    title: 'Where the time goes',
    text: "By step, over the networks of each solver's profile, for the variants that have a time on all of them.",
    figures: await Promise.all(figures),
  };
}
