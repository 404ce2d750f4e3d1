import { Argument } from 'commander';
import type { PreviewOptions } from '../../traces/describe-trace.js';
import { defineCommand, type Flags } from '../define-command.js';
import { answer, print, warn } from '../output.js';

async function run(file: string, { json, as = 'throughput', ...options }: Flags<'trace'>): Promise<void> {
  const { describeTrace } = await import('../../traces/describe-trace.js');
  const trace = describeTrace(file, { ...(options as PreviewOptions), as });
  for (const message of [
    ...(json ? trace.assumptions.map((assumption) => `${file}: ${assumption}.`) : []),
    ...trace.warnings,
  ])
    warn(message);
  await answer(trace, json, async () => (await import('../../report/tables/trace-table.js')).traceTable(trace));
  if (!json) await print(`${trace.paste}\n`);
}

export const addTrace = defineCommand('trace', {
  description: 'say how a measured file is read',
  arguments: [new Argument('<file>')],
  examples: [
    'trace drive.csv',
    'trace log.csv --column downlink --unit kbit/s --time-unit ms',
    'trace sessions.csv --where session_id=A',
    'trace packets.csv --unit B/row',
    'trace drive.csv --as signal --column SNR',
  ],
  run,
});
