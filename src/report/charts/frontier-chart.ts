import type { Frontier } from '../../experiments/frontier/frontier.js';
import { FRONTIER_SHARINGS } from '../../experiments/frontier/points.js';
import { rate } from '../number-text.js';
import { policyLabel } from '../tables/row-names.js';
import { widenedEnds } from './axes.js';
import type { Chart } from './draw.js';
import { GUARANTEE_STYLE, optimumStyle, STYLED, styleFields, stylesFor } from './styles.js';

const PERCENT_TICKS = [0, 1, 2, 5, 10, 20, 50, 100];
const THICKNESS = 0.9;

const x = {
  field: 'percent',
  type: 'quantitative',
  title: "Worst client's misses (% of its packets)",
  // Nearly logarithmic, as all that happens is at small rates, but with room for 0.
  scale: { type: 'symlog', domain: [-0.12, 115], nice: false },
  axis: { values: PERCENT_TICKS, labelOverlap: false, format: 'd' },
};

/** QoE against the missRate: a line and a band of bounds for each sharing, and a marker for each policy. */
export function frontierChart({ points, policies, guarantee }: Frontier): Chart {
  const styleOf = stylesFor(policies.map(({ name }) => name));
  const curves = FRONTIER_SHARINGS.map((sharing) => {
    const style = optimumStyle(`${sharing}-exact`);
    const values = points
      .filter((point) => point.sharing === sharing && point.lower !== null)
      .map(({ missRate, lower, upper }) => ({ ...styleFields(style), percent: 100 * missRate, qoe: lower, upper }));
    return { label: `best ${sharing}`, style, values };
  }).filter(({ values }) => values.length > 0);
  const marks = policies.map((policy) => {
    const { name, missRate, qoe, static: fixed, dynamic } = policy;
    const style = styleOf({ name, kind: 'policy' });
    const record = { ...styleFields(style), percent: 100 * missRate, qoe, best: fixed.lower ?? dynamic.lower ?? qoe };
    return { label: policyLabel(policy), style, record };
  });
  const played = { values: marks.map(({ record }) => record) };
  const reach = [
    ...curves.flatMap(({ values }) => values.flatMap(({ qoe, upper }) => [qoe, upper])),
    ...marks.map(({ record }) => record.qoe),
  ];
  const y = {
    field: 'qoe',
    type: 'quantitative',
    title: 'QoE',
    scale: { zero: false, padding: 6, domain: widenedEnds(reach.filter((value) => value !== null)) },
    axis: { tickCount: 6 },
  };
  const marker = { x, y, ...STYLED.marker.encoding };
  const layer = [
    {
      data: { values: [{ percent: 100 * guarantee.missRate }] },
      mark: { type: 'rule', stroke: GUARANTEE_STYLE.colour, strokeWidth: THICKNESS },
      encoding: { x },
    },
    ...curves.flatMap(({ style: { colour, dash }, values }) => [
      {
        data: { values },
        mark: { type: 'area', opacity: 0.15, fill: colour },
        encoding: { x, y, y2: { field: 'upper' } },
      },
      {
        data: { values },
        mark: { type: 'line', stroke: colour, strokeWidth: THICKNESS, strokeDash: dash },
        encoding: { x, y },
      },
      { data: { values }, mark: { ...STYLED.marker.mark, size: 14 }, encoding: marker },
    ]),
    {
      data: played,
      mark: { type: 'rule', strokeWidth: 0.6 },
      encoding: { x, y, y2: { field: 'best' }, stroke: STYLED.colour },
    },
    { data: played, mark: STYLED.marker.mark, encoding: marker },
  ];
  return {
    legend: [
      ...marks.map(({ label, style }) => ({ label, style })),
      ...curves.map(({ label, style }) => ({ label, style, thickness: THICKNESS })),
      { label: `guarantee: ${rate(guarantee.missRate)}`, style: GUARANTEE_STYLE, thickness: THICKNESS },
    ],
    width: 202,
    spec: (width) => ({ width, height: 145, layer }),
  };
}
