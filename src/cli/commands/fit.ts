import type { Command } from 'commander';
import type { FitOptions } from '../../traces/fit-quality.js';
import { parseRateUnit } from '../../traces/units.js';
import { examples, jsonOption, number } from '../options.js';
import { answer, warn } from '../output.js';
import { decimalMarkOption, whereOption } from '../where-option.js';

async function run(
  file: string,
  { json, offset, ...options }: FitOptions & { readonly json?: boolean; readonly offset?: FitOptions['offsetMbps'] },
): Promise<void> {
  const fit = (await import('../../traces/fit-quality.js')).fitQuality(file, {
    ...options,
    offsetMbps: offset,
    onWarning: warn,
  });
  const { gamma, offsetMbps, scaleMbps } = fit.quality;
  // A tiny scale means scores that differ only in their later digits, which gamma must then keep.
  const short = (value: number): number => Number(value.toPrecision(scaleMbps < 1e-9 ? 8 : 5));
  await answer(fit, json, async () => ({
    title: `${file}: ${fit.column} against bitrate, ${fit.points} points; RMS error ${fit.rmsError.toPrecision(3)}, largest ${fit.maxError.toPrecision(3)}`,
    headers: [],
    sections: [],
    notes: [
      `quality: { model: log, gamma: ${short(gamma)}, offsetMbps: ${short(offsetMbps)}, scaleMbps: ${short(scaleMbps)} }`,
      '',
      `Quality is then in units of ${fit.column}${fit.subtracted ? `, less ${fit.subtracted}` : ''}: set guarantee.minQuality and alpha on that scale.`,
    ],
  }));
}

export function addFit(program: Command): void {
  program
    .command('fit')
    .description('fit the log quality model to a table of bitrate against MOS, VMAF, PSNR or SSIM')
    .argument('<file>')
    .option('--column <name>', 'the column of scores')
    .option('--rate-column <name>', 'the column of bitrates')
    .option('--unit <unit>', 'of the bitrates, where the header does not say', parseRateUnit)
    .option('--offset <mbps>', 'hold the offset here, or "free" to fit it (default: 0.1)', (text) =>
      text === 'free' ? text : number(text),
    )
    .addOption(whereOption())
    .addOption(decimalMarkOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('fit ladder.csv', 'fit ladder.csv --column vmaf --unit kbit/s --offset free'))
    .action(run);
}
