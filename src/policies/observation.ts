import { type Network, regionSupply } from '../model/network.js';
import { noSharing } from '../model/sharing.js';
import { ExchangeLedger } from './exchange-ledger.js';
import type { ExchangeReport } from './policy.js';

/**
 * What an agent sees of a report that covers `periods` periods. Each cell gives four numbers from 0 to 1: its load, its
 * share of packets missed, its share of the region's slots, and p / (1 + p) for its mean price p.
 */
export function observationOf(network: Network, { cells }: ExchangeReport, periods: number): number[] {
  return cells.flatMap(({ packets, misses, budget, price }, index) => [
    packets / Math.max(1, network.cells[index].clients * periods),
    misses / Math.max(1, packets),
    Math.min(1, Math.max(0, budget / regionSupply(network, network.cells[index].region))),
    1 - periods / (periods + price),
  ]);
}

/** Before any period is played: no packets, and no sharing. */
export function blankReport(network: Network): ExchangeReport {
  return new ExchangeLedger(network).take(0, noSharing(network));
}

export function firstObservation(network: Network): number[] {
  return observationOf(network, blankReport(network), 1);
}
