import { Argument, type Command } from 'commander';
import { examples } from '../options.js';
import { print } from '../output.js';

async function run(kind: 'scenario' | 'sweep'): Promise<void> {
  const schema =
    kind === 'sweep'
      ? (await import('../../sweep/schema.js')).sweepJsonSchema()
      : (await import('../../scenario/schema/scenario.js')).scenarioJsonSchema();
  await print(`${JSON.stringify(schema, null, 2)}\n`);
}

export function addSchema(program: Command): void {
  program
    .command('schema')
    .description('print the JSON Schema of scenario or sweep files, for editors')
    .addArgument(new Argument('[kind]').choices(['scenario', 'sweep']).default('scenario'))
    .addHelpText('after', examples('schema > scenario.schema.json', 'schema sweep > sweep.schema.json'))
    .action(run);
}
