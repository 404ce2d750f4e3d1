import { defineCommand, type Flags, SCENARIO_ARGUMENT } from '../define-command.js';
import { scenarioFrom } from '../inputs.js';
import { jsonPieces, print } from '../output.js';

async function run(source: string, flags: Flags<'record'>): Promise<void> {
  const { record } = await import('../../scenario/workload/record.js');
  await print(jsonPieces(record(await scenarioFrom(source, flags))), flags.out);
}

export const addRecord = defineCommand('record', {
  description: 'print a scenario as JSON, with every arrival and capacity written out',
  arguments: [SCENARIO_ARGUMENT],
  examples: ['record --periods 100 --seed 7 --out recorded.json'],
  run,
});
