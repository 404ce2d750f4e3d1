import { type Scenario, scoredPeriods } from '../scenario/scenario.js';
import { checkWritable, type PacketRecord } from '../simulation/play-log.js';
import { csvLine } from './csv.js';

export function checkPacketCount(scenario: Scenario): void {
  checkWritable('--packets', scoredPeriods(scenario) * scenario.cells.reduce((sum, { clients }) => sum + clients, 0));
}

/** A record for each packet. */
export function* packetsCsv({ cells }: Scenario, packets: Iterable<PacketRecord>): Generator<string> {
  yield csvLine(['period', 'cell', 'operator', 'region', 'client', 'mbps', 'slots', 'quality', 'miss', 'version']);
  const names = cells.map(({ operator, region }, cell) => csvLine([cell, operator, region]).slice(0, -1));
  for (const { period, cell, client, mbps, slots, quality, miss } of packets)
    yield `${period},${names[cell]},${client},${mbps},${slots},${quality},${Number(miss)},1\n`;
}
