import { type Command, Option } from 'commander';
import { INTERVALS, type TraceOptions } from '../../traces/trace.js';
import { parseTraceUnit, TIME_UNITS, TRACE_UNITS } from '../../traces/units.js';
import { examples, jsonOption, positiveNumber } from '../options.js';
import { answer, warn } from '../output.js';
import { whereOption } from '../where-option.js';

async function run(file: string, { json, ...options }: TraceOptions & { readonly json?: boolean }): Promise<void> {
  const trace = (await import('../../traces/describe-trace.js')).describeTrace(file, options);
  for (const message of [
    ...(json ? trace.assumptions.map((assumption) => `${file}: ${assumption}.`) : []),
    ...trace.warnings,
  ])
    warn(message);
  await answer(trace, json, async () => (await import('../../report/tables/trace-table.js')).traceTable(trace));
}

export function addTrace(program: Command): void {
  program
    .command('trace')
    .description('say how a throughput trace is read')
    .argument('<file>')
    .option('--column <name>', 'the column of rates, or of sizes')
    .addOption(whereOption())
    .option(
      '--unit <unit>',
      `of a rate, or of the bytes or bits in each row: ${Object.keys(TRACE_UNITS).join(', ')}`,
      parseTraceUnit,
    )
    .option('--scale <factor>', 'multiply every rate', positiveNumber)
    .option('--time-column <name>', 'the column that is the clock, or none')
    .option('--duration-column <name>', 'the column that says how long each row lasts, or none')
    .addOption(
      new Option('--time-unit <unit>', 'of a clock or durations in plain numbers').choices(Object.keys(TIME_UNITS)),
    )
    .option('--step-seconds <seconds>', 'how long a row lasts, where there is no clock', positiveNumber)
    .addOption(
      new Option(
        '--interval <kind>',
        "whether a row's rate covers the interval starting or ending at its time",
      ).choices(INTERVALS),
    )
    .addOption(new Option('--date-order <order>', 'for dates such as 01/02/2024').choices(['day-first', 'month-first']))
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trace drive.csv',
        'trace log.csv --column downlink --unit kbit/s --time-unit ms',
        'trace sessions.csv --where session_id=A',
        'trace packets.csv --unit B/row',
      ),
    )
    .action(run);
}
