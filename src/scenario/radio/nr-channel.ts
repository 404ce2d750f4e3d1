import { isRecord } from '../../io/documents/document.js';
import { sha256 } from '../../io/sha256.js';
import type { MeasuredFiles } from '../loading/measured-files.js';
import type { Random } from '../random.js';
import type { Measured } from '../scenario.js';
import type { NrChannel } from '../schema/nr.js';
import type { Source } from '../workload/arrival-models.js';
import { valuesByClient } from '../workload/by-client.js';
import { Carrier } from './carrier.js';
import { PlacedClients } from './placed-clients.js';
import { fromDecibels } from './urban-macro.js';

/** The key under which the channel's signal is given, if it is not placed. */
export function signalKey(channel: NrChannel): 'cqi' | 'snrDb' {
  return channel.cqi === undefined ? 'snrDb' : 'cqi';
}

function mbpsOfSignal(channel: NrChannel): (signal: number) => number {
  const carrier = new Carrier(channel);
  return signalKey(channel) === 'cqi' ? (cqi) => carrier.mbpsAtCqi(cqi) : (db) => carrier.mbpsAtSnr(fromDecibels(db));
}

/** A measured signal as traces of the carrier's capacity, which are then played like any other; else nothing. */
export function capacityTraces(channel: NrChannel, files: MeasuredFiles): Measured[] | undefined {
  const signal = channel[signalKey(channel)];
  if (!isRecord(signal)) return undefined;
  const mbpsOf = mbpsOfSignal(channel);
  return files.signals(signal, signalKey(channel)).map(({ series }) => {
    const values = series.values.map(mbpsOf);
    return { series: { ends: series.ends, values }, digest: sha256([series.ends, values]) };
  });
}

/** Keeps `mbps` up to date for placed clients, or writes it once for a signal that is given. */
export function nrSource(
  channel: NrChannel,
  periodSeconds: number,
  mbps: Float64Array,
  random: Random,
): Source | undefined {
  if (!channel.placement) {
    const signal = channel[signalKey(channel)] as number | number[];
    mbps.set(valuesByClient(signal, mbps.length).map(mbpsOfSignal(channel)));
    return undefined;
  }
  const carrier = new Carrier(channel);
  const clients = new PlacedClients(channel.placement, mbps.length, periodSeconds, random);
  const snr = new Float64Array(mbps.length);
  return () => {
    clients.step(snr);
    for (let client = 0; client < snr.length; client++) mbps[client] = carrier.mbpsAtSnr(snr[client]);
  };
}
