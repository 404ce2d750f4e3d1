import type { Command } from 'commander';
import { examples, type ScenarioFlags, scenarioCommand, scenarioFrom } from '../options.js';
import { jsonPieces, print } from '../output.js';

async function run(source: string, flags: ScenarioFlags): Promise<void> {
  const { record } = await import('../../scenario/workload/record.js');
  await print(jsonPieces(record(await scenarioFrom(source, flags))), flags.out);
}

export function addRecord(program: Command): void {
  scenarioCommand(program, 'record')
    .description('print a scenario as JSON, with every arrival and capacity written out')
    .option('--out <file>', 'write to this file')
    .addHelpText('after', examples('record --periods 100 --seed 7 --out recorded.json'))
    .action(run);
}
