import { writeLongFile } from '../../io/files/write-file.js';
import type { PacketRecord } from '../../simulation/play-log.js';
import { defineCommand, type Flags, SCENARIO_ARGUMENT } from '../define-command.js';
import { loadPolicies, scenarioFrom } from '../inputs.js';
import { answer, EXIT, jsonPieces } from '../output.js';

async function run(source: string, flags: Flags<'simulate'>): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const { simulate } = await import('../../simulation/simulate.js');
  const packets = flags.packets === undefined ? undefined : await import('../../report/packets-csv.js');
  packets?.checkPacketCount(scenario);
  const [policy] = await loadPolicies([flags.policy], scenario, flags.timeLimit);
  const records: PacketRecord[] = [];
  const { schedule, ...result } = simulate(scenario, {
    ...flags,
    policy,
    listHyperperiods: flags.json === true,
    schedule: flags.schedule !== undefined,
    onPacket: packets && ((packet): void => void records.push(packet)),
  });
  if (schedule) await writeLongFile(flags.schedule as string, jsonPieces(schedule));
  if (packets) await writeLongFile(flags.packets as string, packets.packetsCsv(scenario, records));
  if (!result.valid) process.exitCode = EXIT.failed;
  await answer(result, flags.json, async () =>
    (await import('../../report/tables/simulation-table.js')).simulationTable(scenario, result),
  );
}

export const addSimulate = defineCommand('simulate', {
  description: 'play one policy',
  arguments: [SCENARIO_ARGUMENT],
  examples: [
    'simulate --policy abs --periods 1000000',
    'simulate my.yaml --policy ./mine.mjs --json',
    'simulate --periods 200 --schedule played.json --packets packets.csv',
  ],
  run,
});
