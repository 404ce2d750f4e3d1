import type { Command } from 'commander';
import { writeLongFile } from '../../io/files/write-file.js';
import type { PacketRecord } from '../../simulation/play-log.js';
import { examples, loadPolicies, type PolicyFlags, positiveNumber, scenarioCommand, scenarioFrom } from '../options.js';
import { answer, EXIT, jsonPieces } from '../output.js';

async function run(source: string, flags: PolicyFlags & { readonly policy: string }): Promise<void> {
  const scenario = await scenarioFrom(source, flags);
  const { simulate } = await import('../../simulation/simulate.js');
  const packets = flags.packets === undefined ? undefined : await import('../../report/packets-csv.js');
  packets?.checkPacketCount(scenario);
  const [policy] = await loadPolicies([flags.policy], scenario, flags);
  const records: PacketRecord[] = [];
  const { schedule, ...result } = simulate(scenario, {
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

export function addSimulate(program: Command): void {
  scenarioCommand(program, 'simulate')
    .description('play one policy')
    .option('--policy <name>', 'a name, a variant or a file', 'abs')
    .option('--schedule <file>', 'write the slots and sharing of every scored period, as JSON')
    .option('--packets <file>', "write every packet's slots and quality, as CSV")
    .option('--time-limit <seconds>', 'for loading your policy, and for each call into it', positiveNumber)
    .addHelpText(
      'after',
      examples(
        'simulate --policy abs --periods 1000000',
        'simulate my.yaml --policy ./mine.mjs --json',
        'simulate --periods 200 --schedule played.json --packets packets.csv',
      ),
    )
    .action(run);
}
