import type { CellBlock } from '../../engine/cell-block.js';
import { PacketDraws } from '../../engine/packet-draws.js';
import { SeriesPlayer } from '../../traces/series-player.js';
import { branchOf, type Random } from '../random.js';
import type { Arrivals, Measured, ScenarioCell } from '../scenario.js';
import { scheduleChanges, valuesByClient } from './by-client.js';
import { MarkovChains } from './markov-chains.js';

/** Writes one of a cell's inputs. It is called for every period in turn. */
export type Source = (period: number) => void;

/** Fills a cell's block with this many periods, from the run's period `first`. It is called for every block in turn. */
export type BlockSource = (first: number, periods: number) => void;

const DAY_SECONDS = 86_400;

/** Keeps `rates` up to date; nothing where they never change. */
function rateSource(
  cell: ScenarioCell,
  arrivals: Exclude<Arrivals, { model: 'recorded' }>,
  { rates, random }: PacketDraws,
): Source | undefined {
  switch (arrivals.model) {
    case 'bernoulli':
      rates.set(valuesByClient(arrivals.rate, cell.clients));
      if (!arrivals.changes) return undefined;
      return scheduleChanges(arrivals.changes, cell.clients, ({ rate }, client) => {
        rates[client] = rate;
      });
    case 'markov': {
      const chains = new MarkovChains(arrivals, cell.clients, random);
      return () => chains.step(arrivals.rates, rates);
    }
    case 'daily': {
      const { peak, trough, peakHour, periodsPerDay } = arrivals;
      return (period) => {
        const angle = 2 * Math.PI * (period / periodsPerDay - peakHour / 24);
        rates.fill(trough + ((peak - trough) * (1 + Math.cos(angle))) / 2);
      };
    }
    case 'load': {
      const player = new SeriesPlayer((cell.loadCurve as Measured).series);
      const seconds = DAY_SECONDS / arrivals.periodsPerDay;
      return (period) =>
        rates.fill(arrivals.peak * player.meanOver(arrivals.startHour * 3600 + period * seconds, seconds));
    }
  }
}

export function arrivalSource(cell: ScenarioCell, block: CellBlock, random: Random): BlockSource {
  const { arrivals } = cell;
  if (arrivals.model === 'recorded') {
    return (first, periods) => {
      for (let period = 0, count = 0; period < periods; period++) {
        const row = arrivals.values[first + period];
        for (let client = 0; client < row.length; client++) if (row[client] === 1) block.packets[count++] = client;
        block.starts[period + 1] = count;
      }
    };
  }
  const tieBreaker = branchOf(random);
  const draws = new PacketDraws(block, random.state(), tieBreaker.state());
  const updateRates = rateSource(cell, arrivals, draws);
  draws.ratesChanged();
  if (!updateRates) return (_first, periods) => draws.draw(0, periods);
  return (first, periods) => {
    for (let period = 0; period < periods; period++) {
      updateRates(first + period);
      draws.ratesChanged();
      draws.draw(period, period + 1);
    }
  };
}
