import { keys } from '../../io/documents/schema-check.js';
import * as z from '../../io/zod.js';
import { distortionFault, PAPER_QUALITY } from '../../model/quality.js';
import { positive } from '../../model/values.js';
import { defaultModel } from './values.js';

const level = z.number().min(-1e6).max(1e6);

const logQuality = keys({
  model: defaultModel('log'),
  gamma: level
    .refine(
      (gamma) => gamma >= 1e-6,
      'quality must be increasing and concave, and with gamma of 0 or less it is neither. Give gamma of at least 1e-6.',
    )
    .default(PAPER_QUALITY.gamma),
  offsetMbps: positive.default(PAPER_QUALITY.offsetMbps),
  // Only its logarithm is used, and a curve fitted to SSIM has a scale near 1e-20.
  scaleMbps: z.number().positive({ abort: true }).min(1e-300).max(1e9).default(PAPER_QUALITY.scaleMbps),
});

const distortionQuality = keys({
  model: z.literal('distortion'),
  ceiling: level.default(0),
  theta: level,
  offsetMbps: z.number().positive({ abort: true }).min(1e-6).max(1e6).default(PAPER_QUALITY.offsetMbps),
  exponent: z.number().default(1),
}).superRefine((model, context) => {
  const [key, message] = distortionFault(model) ?? [];
  if (key) context.addIssue({ code: 'custom', path: [key], message });
});

export const qualitySchema = z.discriminatedUnion('model', [logQuality, distortionQuality]);
