import { oneLine } from '../text-table.js';
import { COLOURS, drawSvg } from './draw.js';

const WIDTH = 300;
const ROW_HEIGHT = 26;
const BY_LABEL = { field: 'label', type: 'nominal', sort: null, title: null };

function tidy<Item extends { readonly label: string }>(items: readonly Item[]): Item[] {
  return items.map((item) => ({ ...item, label: oneLine(item.label) }));
}

/** A bar for each label, with its interval. */
export function drawBars(
  xTitle: string,
  bars: readonly { label: string; mean: number; low: number; high: number }[],
): Promise<string> {
  const x = { field: 'mean', type: 'quantitative', title: xTitle, axis: { tickCount: 5 } };
  return drawSvg({
    width: WIDTH,
    height: { step: ROW_HEIGHT },
    data: { values: tidy(bars) },
    encoding: { y: BY_LABEL },
    layer: [
      { mark: { type: 'bar', color: COLOURS[0], size: 14 }, encoding: { x } },
      { mark: { type: 'rule', color: '#222' }, encoding: { x: { ...x, field: 'low' }, x2: { field: 'high' } } },
    ],
  });
}

/** A box for each label, from its least, lower quartile, median, upper quartile and highest value. */
export function drawBoxes(
  xTitle: string,
  boxes: readonly { label: string; five: readonly number[] }[],
): Promise<string> {
  const x = (field: string): object => ({
    field,
    type: 'quantitative',
    title: xTitle,
    scale: { zero: false },
    axis: { tickCount: 5 },
  });
  return drawSvg({
    width: WIDTH,
    height: { step: ROW_HEIGHT },
    data: {
      values: tidy(boxes).map(({ label, five: [least, lower, median, upper, highest] }) => ({
        label,
        least,
        lower,
        median,
        upper,
        highest,
      })),
    },
    encoding: { y: BY_LABEL },
    layer: [
      { mark: { type: 'rule', color: '#555' }, encoding: { x: x('least'), x2: { field: 'highest' } } },
      { mark: { type: 'bar', color: COLOURS[5], size: 14 }, encoding: { x: x('lower'), x2: { field: 'upper' } } },
      { mark: { type: 'tick', color: '#111', size: 18, thickness: 2, opacity: 1 }, encoding: { x: x('median') } },
    ],
  });
}

/** QoE against exchanges. Points that coincide are told apart by their shapes. */
export function drawTradeOff(points: readonly { label: string; exchanges: number; qoe: number }[]): Promise<string> {
  const most = Math.max(1, ...points.map(({ exchanges }) => exchanges));
  const ticks = [0, ...Array.from({ length: Math.floor(Math.log10(most)) + 1 }, (_, power) => 10 ** power)];
  const byLabel = { ...BY_LABEL, legend: { columns: 3, title: null } };
  return drawSvg({
    width: WIDTH + 70,
    height: 190,
    data: { values: tidy(points) },
    mark: { type: 'point', size: 90, strokeWidth: 2, opacity: 1 },
    encoding: {
      x: {
        field: 'exchanges',
        type: 'quantitative',
        title: 'Exchanges between operators',
        scale: { type: 'symlog', domain: [-0.5, 2 * most], nice: false },
        axis: { values: ticks },
      },
      y: { field: 'qoe', type: 'quantitative', title: 'QoE', scale: { zero: false, padding: 10 } },
      color: { ...byLabel, scale: { range: [...COLOURS, '#111111', '#8a6d00', '#a00000'] } },
      shape: byLabel,
    },
  });
}
