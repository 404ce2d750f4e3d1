import { Argument } from 'commander';
import { defineCommand } from '../define-command.js';
import { print } from '../output.js';

async function run(kind: 'scenario' | 'sweep'): Promise<void> {
  const schema =
    kind === 'sweep'
      ? (await import('../../sweep/schema.js')).sweepJsonSchema()
      : (await import('../../scenario/schema/scenario.js')).scenarioJsonSchema();
  await print(`${JSON.stringify(schema, null, 2)}\n`);
}

export const addSchema = defineCommand('schema', {
  description: 'print the JSON Schema of scenario or sweep files, for editors',
  arguments: [new Argument('[kind]').choices(['scenario', 'sweep']).default('scenario')],
  examples: ['schema > scenario.schema.json', 'schema sweep > sweep.schema.json'],
  run,
});
