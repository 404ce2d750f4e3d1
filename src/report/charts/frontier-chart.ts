import type { Frontier } from '../../experiments/frontier/frontier.js';
import { rate } from '../figures.js';
import { oneLine } from '../text-table.js';
import { COLOURS, drawSvg } from './draw.js';
import { SHAPES } from './line-plot.js';

const PERCENT_TICKS = [0, 1, 2, 5, 10, 20, 50, 100];
const LINES = { static: 'best static', dynamic: 'best dynamic' };

/** QoE against the missRate: a line and a band of bounds for each sharing, and a mark for each policy. */
export function drawFrontier({ points, policies, guarantee }: Frontier): Promise<string> {
  const x = {
    field: 'percent',
    type: 'quantitative',
    title: "Worst client's misses (% of its packets)",
    // Nearly logarithmic, as all that happens is at small rates, but with room for 0.
    scale: { type: 'symlog', domain: [-0.08, 110], nice: false },
    axis: { values: PERCENT_TICKS, labelOverlap: false, format: 'd' },
  };
  const y = { field: 'qoe', type: 'quantitative', title: 'QoE', scale: { zero: false, padding: 14 } };
  const curve = {
    values: points
      .filter(({ lower }) => lower !== null)
      .map(({ sharing, missRate, lower, upper }) => ({
        line: LINES[sharing],
        percent: 100 * missRate,
        qoe: lower,
        upper,
      })),
  };
  const marks = {
    values: policies.map(({ name, brokenRules, missRate, qoe, static: fixed, dynamic }) => ({
      policy: oneLine(name) + (brokenRules ? ' (invalid)' : ''),
      percent: 100 * missRate,
      qoe,
      best: fixed.lower ?? dynamic.lower ?? qoe,
    })),
  };
  const promised = { values: [{ percent: 100 * guarantee.missRate }] };
  const detail = { field: 'line' };
  const strokeDash = {
    field: 'line',
    type: 'nominal',
    scale: {
      domain: Object.values(LINES),
      range: [
        [1, 0],
        [5, 3],
      ],
    },
    legend: { title: null, symbolType: 'stroke', symbolSize: 700, symbolStrokeColor: '#222' },
  };
  const domain = marks.values.map(({ policy }) => policy);
  const byPolicy = { field: 'policy', type: 'nominal', legend: { title: null, columns: 4, symbolOpacity: 1 } };
  const color = { ...byPolicy, scale: { domain, range: COLOURS } };
  const shape = { ...byPolicy, scale: { domain, range: SHAPES } };
  const label = {
    type: 'text',
    text: `guarantee: ${rate(guarantee.missRate)}`,
    color: '#555',
    fontSize: 12,
    dy: -7,
    y: 0,
  };
  return drawSvg({
    width: 520,
    height: 300,
    layer: [
      { data: promised, mark: { type: 'rule', color: '#888' }, encoding: { x } },
      { data: promised, mark: label, encoding: { x } },
      {
        data: curve,
        mark: { type: 'area', opacity: 0.15, fill: '#222' },
        encoding: { x, y, y2: { field: 'upper' }, detail },
      },
      { data: curve, mark: { type: 'line', stroke: '#222', strokeWidth: 1.4 }, encoding: { x, y, strokeDash } },
      { data: curve, mark: { type: 'circle', color: '#222', size: 18, opacity: 1 }, encoding: { x, y } },
      ...(policies.length === 0
        ? []
        : [
            { data: marks, mark: { type: 'rule', strokeWidth: 1.2 }, encoding: { x, y, y2: { field: 'best' }, color } },
            {
              data: marks,
              mark: { type: 'point', filled: true, size: 90, opacity: 1 },
              encoding: { x, y, color, shape },
            },
          ]),
    ],
  });
}
