import { type Command, Option } from 'commander';
import type { PreviewOptions } from '../../traces/describe-trace.js';
import { INTERVALS, MEASURED_KINDS, MERGES, ORDERS } from '../../traces/trace.js';
import { TIME_UNITS, TRACE_UNITS } from '../../traces/units.js';
import { examples, jsonOption, positiveNumber } from '../options.js';
import { answer, print, warn } from '../output.js';
import { decimalMarkOption, outageOption, whereOption } from '../where-option.js';

async function run(
  file: string,
  { json, as = 'throughput', ...options }: PreviewOptions & { readonly json?: boolean },
): Promise<void> {
  const trace = (await import('../../traces/describe-trace.js')).describeTrace(file, { as, ...options });
  for (const message of [
    ...(json ? trace.assumptions.map((assumption) => `${file}: ${assumption}.`) : []),
    ...trace.warnings,
  ])
    warn(message);
  await answer(trace, json, async () => (await import('../../report/tables/trace-table.js')).traceTable(trace));
  if (!json) await print(`${trace.paste}\n`);
}

export function addTrace(program: Command): void {
  program
    .command('trace')
    .description('say how a measured file is read')
    .argument('<file>')
    .addOption(new Option('--as <kind>', 'what the file holds (default: throughput)').choices(MEASURED_KINDS))
    .addOption(
      new Option('--signal <kind>', 'which signal to read (default: the CQI if there is one)').choices([
        'cqi',
        'snrDb',
      ]),
    )
    .option('--column <name>', 'the column of measurements')
    .addOption(whereOption())
    .option(
      '--unit <unit>',
      `of a rate, or of the bytes or bits in each row: ${Object.keys(TRACE_UNITS).join(', ')}; of an SNR: dB, linear`,
    )
    .option('--scale <factor>', 'multiply every rate', positiveNumber)
    .option('--time-column <name>', 'the column that is the clock, several such as Date+Hour, or none')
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
    .addOption(new Option('--merge <how>', 'what becomes of rows that have the same time').choices(MERGES))
    .addOption(new Option('--order <by>', "sort the rows by time, or keep the file's order").choices(ORDERS))
    .addOption(outageOption())
    .addOption(decimalMarkOption())
    .option(
      '--accept <column>',
      'keep the reading despite a doubt about this column; may be repeated',
      (column, earlier: string[] = []) => [...earlier, column],
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trace drive.csv',
        'trace log.csv --column downlink --unit kbit/s --time-unit ms',
        'trace sessions.csv --where session_id=A',
        'trace packets.csv --unit B/row',
        'trace drive.csv --as signal --column SNR',
      ),
    )
    .action(run);
}
