import type { CellTraffic } from '../../model/traffic.js';
import { SeriesPlayer } from '../../traces/series-player.js';
import type { Random } from '../random.js';
import type { Arrivals, Measured, ScenarioCell } from '../scenario.js';
import { scheduleChanges, valuesByClient } from './by-client.js';
import { MarkovChains } from './markov-chains.js';
import { PacketDraws } from './packet-draws.js';

/** Writes one of a cell's inputs. It is called for every period in turn. */
export type Source = (period: number) => void;

const DAY_SECONDS = 86_400;

/** Keeps `rates` up to date; nothing where they never change. */
function rateSource(
  cell: ScenarioCell,
  arrivals: Exclude<Arrivals, { model: 'recorded' }>,
  rates: Float64Array,
  random: Random,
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

export function arrivalSource(cell: ScenarioCell, traffic: CellTraffic, random: Random): Source {
  const { arrivals } = cell;
  if (arrivals.model === 'recorded') {
    return (period) => {
      const row = arrivals.values[period];
      traffic.count = 0;
      for (let client = 0; client < row.length; client++)
        if (row[client] === 1) traffic.packets[traffic.count++] = client;
    };
  }
  const draws = new PacketDraws(cell.clients, random);
  const updateRates = rateSource(cell, arrivals, draws.rates, random);
  draws.ratesChanged();
  if (!updateRates) return () => draws.draw(traffic);
  return (period) => {
    updateRates(period);
    draws.ratesChanged();
    draws.draw(traffic);
  };
}
