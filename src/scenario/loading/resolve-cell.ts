import type { KeyPath } from '../../io/documents/document.js';
import { faultAt } from '../../io/documents/schema-check.js';
import { isInputError } from '../../io/input-error.js';
import { grouped, LIMITS } from '../../io/limits.js';
import { SUSPECT_MBPS } from '../../traces/trace.js';
import { capacityTraces, signalKey } from '../radio/nr-channel.js';
import type { Channel, ScenarioCell } from '../scenario.js';
import type { CellSettings } from '../schema/cell.js';
import type { CellEntry, Resolving } from './cell-entries.js';
import type { MeasuredFiles } from './measured-files.js';

const DEFAULT_CLIENTS = 30;

/** Every list that has an entry for each client, with where it is. */
function listsByClient({ arrivals, channel }: CellSettings): [KeyPath, unknown[]][] {
  const lists: [KeyPath, unknown][] = [];
  if (arrivals.model === 'recorded') lists.push([['arrivals', 'values', 0], arrivals.values[0]]);
  if (arrivals.model === 'bernoulli') lists.push([['arrivals', 'rate'], arrivals.rate]);
  if (channel.model === 'recorded') lists.push([['channel', 'values', 0], channel.values[0]]);
  if (channel.model === 'constant') lists.push([['channel', 'mbps'], channel.mbps]);
  if (channel.model === 'rayleigh') lists.push([['channel', 'meanSnrDb'], channel.meanSnrDb]);
  if (channel.model === 'nr') {
    for (const key of ['snrDb', 'cqi'] as const) lists.push([['channel', key], channel[key]]);
    for (const key of ['distanceM', 'speedKmh'] as const)
      lists.push([['channel', 'placement', key], channel.placement?.[key]]);
  }
  return lists.filter((entry): entry is [KeyPath, unknown[]] => Array.isArray(entry[1]));
}

function highestStatedMbps(channel: Channel): number {
  const stated = channel.model === 'recorded' ? channel.values : 'mbps' in channel ? [[channel.mbps].flat()] : [];
  const changed = (channel.changes ?? []).map(({ mbps = 0 }) => mbps);
  return [...stated, changed].reduce((most, row) => row.reduce((a, b) => Math.max(a, b), most), 0);
}

/** Reads the cell's files. An error in one is reported at the key that names the file. */
function readFiles(
  { arrivals, channel, frames }: CellSettings,
  files: MeasuredFiles,
  fault: (path: KeyPath, message: string) => Error,
): Pick<ScenarioCell, 'traces' | 'loadCurve' | 'frameLogs'> {
  const at = <Content>(path: KeyPath, read: () => Content): Content => {
    try {
      return read();
    } catch (error) {
      throw isInputError(error) ? fault(path, error.message) : error;
    }
  };
  const traces =
    (channel.model === 'trace' && at(['channel', 'files'], () => files.traces(channel))) ||
    (channel.model === 'nr' && at(['channel', signalKey(channel), 'files'], () => capacityTraces(channel, files)));
  return {
    ...(traces && { traces }),
    ...(arrivals.model === 'load' && { loadCurve: at(['arrivals', 'file'], () => files.loadCurve(arrivals)) }),
    ...(frames?.model === 'trace' && { frameLogs: at(['frames', 'files'], () => files.frames(frames)) }),
  };
}

/** Checks what the schema cannot see in one entry of `cells`, fills in its size and reads its files. */
export function resolveCell(
  { settings: cell, pathOf }: CellEntry,
  { document, files, warn }: Resolving,
): Omit<ScenarioCell, 'operator' | 'region'> {
  const fault = (path: KeyPath, message: string): Error => faultAt(document, pathOf(path), message);
  // A key of `defaults` may suit one cell and not another.
  const cellUsing = (path: KeyPath): string => (pathOf(path)[0] === 'cells' ? 'the cell' : pathOf([]).join('.'));
  const { arrivals, channel } = cell;
  const lists = listsByClient(cell);
  const inClasses = cell.classes?.reduce((sum, group) => sum + group.clients, 0);
  const clients = cell.clients ?? lists[0]?.[1].length ?? inClasses ?? DEFAULT_CLIENTS;
  if (clients > LIMITS.clientsPerCell)
    throw fault([], `has ${grouped(clients)} clients. Give at most ${grouped(LIMITS.clientsPerCell)}.`);
  for (const [path, { length }] of lists) {
    if (length !== clients)
      throw fault(
        path,
        `has ${length} values but ${cellUsing(path)} has ${clients} clients. Give one for each client.`,
      );
  }
  if ((inClasses ?? 0) > clients)
    throw fault(
      ['classes'],
      `hold ${inClasses} clients but ${cellUsing(['classes'])} has ${clients}. Lower one or raise the other.`,
    );
  for (const [key, model] of Object.entries({ arrivals, channel })) {
    for (const [place, change] of (('changes' in model && model.changes) || []).entries()) {
      const stranger = change.clients?.find((client) => client >= clients);
      if (stranger !== undefined)
        throw fault(
          [key, 'changes', place, 'clients'],
          `${cellUsing([key])} has no client ${stranger}. Number them from 0 to ${clients - 1}.`,
        );
    }
  }
  if (channel.model === 'levels' && channel.probabilities) {
    const total = channel.probabilities.reduce((sum, share) => sum + share, 0);
    if (channel.probabilities.length !== channel.mbps.length || Math.abs(total - 1) > 1e-3) {
      throw fault(
        ['channel', 'probabilities'],
        `has ${channel.probabilities.length} values that sum to ${total}. Give ${channel.mbps.length} that sum to 1.`,
      );
    }
  }
  if (arrivals.model === 'daily' && arrivals.trough > arrivals.peak)
    throw fault(['arrivals', 'trough'], 'is above the peak. Swap them.');
  const highest = highestStatedMbps(channel);
  if (highest >= SUSPECT_MBPS) {
    const place = document.place(pathOf(['channel', channel.model === 'recorded' ? 'values' : 'mbps']));
    warn(
      `${place}: ${grouped(highest)} Mbit/s is beyond any mobile link. Check the units: 10×10⁶ bit/s is written mbps: 10.`,
    );
  }
  return { ...cell, clients, ...readFiles(cell, files, fault) };
}
