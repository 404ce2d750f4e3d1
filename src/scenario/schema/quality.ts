import * as z from 'zod';
import { keys } from '../../io/schema-check.js';
import { PAPER_QUALITY } from '../../model/quality.js';
import { defaultModel, positive } from './values.js';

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
  scaleMbps: positive.default(PAPER_QUALITY.scaleMbps),
});

// Q′ = θ·e / x^(e + 1) and Q″ = −θ·e·(e + 1) / x^(e + 2), for the exponent e.
const distortionQuality = keys({
  model: z.literal('distortion'),
  ceiling: level.default(0),
  theta: level,
  offsetMbps: z.number().positive({ abort: true }).min(1e-6).max(1e6).default(PAPER_QUALITY.offsetMbps),
  exponent: z.number().max(4).default(1),
}).superRefine(({ theta, exponent }, context) => {
  const fault = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
  if (theta * exponent <= 0)
    fault(
      'theta',
      'this curve is not increasing and concave: more rate would not raise quality. Give theta and exponent above 0.',
    );
  else if (exponent <= -1) {
    fault(
      'exponent',
      'this curve is not concave (or is a straight line): each further Mbit/s would be worth no less than the last, and the allocator and the bounds rest on the opposite. Give theta and exponent above 0.',
    );
  } else if (exponent < -0.9 || Math.abs(exponent) < 1e-3 || Math.abs(theta) < 1e-9) {
    fault(
      'exponent',
      'this curve is too near a line or a logarithm to compute with. Give an exponent from -0.9 to 4 and away from 0, or use model: log.',
    );
  }
});

export const qualitySchema = z.discriminatedUnion('model', [logQuality, distortionQuality]);
