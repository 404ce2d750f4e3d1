import { Argument } from 'commander';
import { defineCommand, type Flags } from '../define-command.js';
import { answer, warn } from '../output.js';

async function run(file: string, flags: Flags<'fit'>): Promise<void> {
  const fit = (await import('../../traces/fit-quality.js')).fitQuality(file, { ...flags, onWarning: warn });
  const { gamma, offsetMbps, scaleMbps } = fit.quality;
  // A tiny scale means scores that differ only in their later digits, which gamma must then keep.
  const short = (value: number): number => Number(value.toPrecision(scaleMbps < 1e-9 ? 8 : 5));
  await answer(fit, flags.json, async () => ({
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

export const addFit = defineCommand('fit', {
  description: 'fit the log quality model to a table of bitrate against MOS, VMAF, PSNR or SSIM',
  arguments: [new Argument('<file>')],
  examples: ['fit ladder.csv', 'fit ladder.csv --column vmaf --unit kbit/s --offset free'],
  run,
});
