import { SeriesPlayer } from '../../traces/series-player.js';
import { secondsOf } from '../../traces/trace.js';
import { nrSource } from '../radio/nr-channel.js';
import type { Random } from '../random.js';
import type { Measured, ScenarioCell } from '../scenario.js';
import type { Source } from './arrival-models.js';
import { scheduleChanges, valuesByClient } from './by-client.js';
import { MarkovChains } from './markov-chains.js';

/** Client n plays file n mod F, from n / clients of the way through it. */
function traceSource(traces: readonly Measured[], periodSeconds: number, mbps: Float64Array): Source {
  const series = Array.from(mbps, (_, client) => traces[client % traces.length].series);
  const players = series.map((each) => new SeriesPlayer(each));
  const starts = Float64Array.from(series, (each, client) => (client / mbps.length) * secondsOf(each));
  return (period) => {
    for (let client = 0; client < mbps.length; client++) {
      mbps[client] = players[client].meanOver(starts[client] + period * periodSeconds, periodSeconds);
    }
  };
}

function levelsSource(
  levels: readonly number[],
  weights: readonly number[],
  mbps: Float64Array,
  random: Random,
): Source {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let running = 0;
  const cumulative = Float64Array.from(weights, (weight) => {
    running += weight;
    return running / total;
  });
  return () => {
    for (let client = 0; client < mbps.length; client++) {
      const draw = random();
      let level = 0;
      while (draw >= cumulative[level]) level++;
      mbps[client] = levels[level];
    }
  };
}

function modelSource(
  cell: ScenarioCell,
  periodSeconds: number,
  mbps: Float64Array,
  random: Random,
): Source | undefined {
  const { channel, clients } = cell;
  switch (channel.model) {
    case 'constant':
      mbps.set(valuesByClient(channel.mbps, clients));
      return undefined;
    case 'recorded':
      return (period) => mbps.set(channel.values[period]);
    case 'trace':
      return traceSource(cell.traces as Measured[], periodSeconds, mbps);
    case 'levels':
      return levelsSource(channel.mbps, channel.probabilities ?? channel.mbps.map(() => 1), mbps, random);
    case 'rayleigh': {
      const meanSnr = valuesByClient(channel.meanSnrDb, clients).map((decibels) => 10 ** (decibels / 10));
      return () => {
        // Under Rayleigh fading the SNR is exponential; Shannon's formula gives the rate.
        for (let client = 0; client < clients; client++) {
          mbps[client] = channel.bandwidthMhz * Math.log2(1 - meanSnr[client] * Math.log(1 - random()));
        }
      };
    }
    case 'markov': {
      const chains = new MarkovChains(channel, clients, random);
      return () => chains.step(channel.mbps, mbps);
    }
    case 'nr':
      return cell.traces
        ? traceSource(cell.traces, periodSeconds, mbps)
        : nrSource(channel, periodSeconds, mbps, random);
    default:
      return channel satisfies never;
  }
}

/** Keeps `mbps` up to date; nothing where it never changes. */
export function channelSource(
  cell: ScenarioCell,
  periodSeconds: number,
  mbps: Float64Array,
  random: Random,
): Source | undefined {
  const { changes } = cell.channel;
  if (!changes) return modelSource(cell, periodSeconds, mbps, random);
  const unchanged = new Float64Array(cell.clients);
  const updateModel = modelSource(cell, periodSeconds, unchanged, random);
  // A client's latest change holds: a fixed capacity, or a multiple of the model's.
  const scale = new Float64Array(cell.clients).fill(1);
  const fixed = new Float64Array(cell.clients);
  const applyChanges = scheduleChanges(changes, cell.clients, (change, client) => {
    scale[client] = change.scale ?? 0;
    fixed[client] = change.mbps ?? 0;
  });
  return (period) => {
    updateModel?.(period);
    applyChanges(period);
    for (let client = 0; client < mbps.length; client++)
      mbps[client] = fixed[client] + scale[client] * unchanged[client];
  };
}
