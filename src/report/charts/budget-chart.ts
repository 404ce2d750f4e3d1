import type { Stretch } from '../../experiments/explain/breakdown.js';
import type { Explanation } from '../../experiments/explain/explain.js';
import type { Line, Panel } from '../../experiments/reproduce/figures.js';
import type { Warn } from '../../io/files/read-text.js';
import { cellName } from '../../scenario/scenario.js';
import { plural } from '../number-text.js';
import type { Chart } from './draw.js';
import { writeFigures } from './figure-files.js';
import { linePlot } from './line-plot.js';
import { stylesFor } from './styles.js';

/** As many as fit in a column of a page. */
const MOST_CELLS = 6;

type Reading = (stretch: Stretch) => number;

/** QoE over time, and under it the budgets of the cells that lose most. */
function budgetChart({ policy, cells, stretches }: Explanation): Chart {
  const pointsOf = (read: Reading): Line['points'] =>
    stretches.map((stretch) => ({ x: (stretch.first + stretch.last) / 2, mean: read(stretch), halfWidth: null, n: 1 }));
  const panel = (yTitle: string, own: Reading, ceiling: Reading): Panel => ({
    yTitle,
    lines: [
      { series: policy, points: pointsOf(own) },
      { reference: 'its ceiling', points: pointsOf(ceiling) },
    ],
  });
  const shown = [...cells.keys()]
    .sort((a, b) => cells[b].loss - cells[a].loss)
    .slice(0, MOST_CELLS)
    .sort((a, b) => a - b);
  const panels = [
    panel(
      'QoE',
      ({ qoe }) => qoe,
      ({ ceilingQoe }) => ceilingQoe,
    ),
    ...shown.map((cell) =>
      panel(
        cellName(cells[cell]),
        ({ budgets }) => budgets[cell],
        ({ ceilingBudgets }) => ceilingBudgets[cell],
      ),
    ),
  ];
  const style = stylesFor([policy])({ name: policy, kind: 'policy' });
  // The ceiling is dashed, so the policy must not be.
  const { chart } = linePlot({ xTitle: 'Period', panels }, new Map([[policy, { ...style, dash: [] }]]));
  const which =
    shown.length < cells.length ? `the ${shown.length} of ${cells.length} cells that lose most` : 'each cell';
  const length = Math.max(...stretches.map(({ first, last }) => last - first + 1));
  const means = length > 1 ? ` Points are means over ${plural(length, 'period')}.` : '';
  return { ...chart, footnotes: [`Under QoE: the budget in slots of ${which}.${means}`] };
}

function budgetData({ cells, stretches }: Explanation): unknown[][] {
  const records = stretches.flatMap(({ first, last, qoe, ceilingQoe, budgets, ceilingBudgets }) =>
    cells.map(({ operator, region }, cell) => {
      const figures = [budgets[cell], ceilingBudgets[cell], qoe, ceilingQoe];
      return [first, last, operator, region, ...figures, 1];
    }),
  );
  return [
    ['first', 'last', 'operator', 'region', 'budget', 'ceilingBudget', 'qoe', 'ceilingQoe', 'version'],
    ...records,
  ];
}

/** Writes the policy's budgets over time beside its ceiling's, as budgets.pdf, .svg, .png and .csv. */
export async function writeExplanationFigure(
  explanation: Explanation,
  folder: string,
  { onWarning }: { readonly onWarning?: Warn } = {},
): Promise<void> {
  const figure = { name: 'budgets', chart: budgetChart(explanation), data: budgetData(explanation) };
  await writeFigures([figure], folder, onWarning);
}
