// The natural logarithm of positive normal numbers, two at a time, to about one unit in the last place.

import { LOG_BASE, LOG_CONSTANTS, LOG_GAIN, LOG_OFFSET } from '../memory-map';

// Byte addresses of the registers.
const OFFSET: usize = 8 * LOG_OFFSET;
const GAIN: usize = 8 * LOG_GAIN;
const BASE: usize = 8 * LOG_BASE;
// V8 rebuilds a vector constant at every use, in three instructions; reading it from memory takes one.
const TOWARD_ROOT: usize = 8 * LOG_CONSTANTS;
const ONE: usize = TOWARD_ROOT + 8;
const TWO_TO_52: usize = ONE + 8;
const EXPONENT_BIAS: usize = TWO_TO_52 + 8;
const LN_2: usize = EXPONENT_BIAS + 8;
/** 2/3, 2/5, … 2/19. */
const SERIES: usize = LN_2 + 8;

/** Call once, before `logarithms`. */
export function storeConstants(): void {
  // The bits of 1 less those of √½: adding them splits x into 2^e · m with m in [√½, √2).
  store<i64>(TOWARD_ROOT, i64(reinterpret<i64>(1.0) - reinterpret<i64>(Math.SQRT1_2)));
  store<f64>(ONE, 1);
  // A small integer in the low bits of 2^52 is that integer plus 2^52: a conversion in one step.
  store<f64>(TWO_TO_52, 4503599627370496.0);
  store<f64>(EXPONENT_BIAS, 4503599627370496.0 + 1023);
  store<f64>(LN_2, Math.LN2);
  for (let term = 0; term < 9; term++) store<f64>(SERIES + 8 * term, 2 / f64(2 * term + 3));
}

/** Replaces each of the `count` doubles at byte address `first` with base + gain · ln(x + offset). */
export function logarithms(first: usize, count: usize): void {
  let lastX = f64x2.splat(0);
  let result = lastX;
  for (let at = first; at < first + (count << 3); at += 16) {
    const x = f64x2.add(v128.load(at), v128.load64_splat(OFFSET));
    // Clients with the same channel and no debt get the very same rate.
    if (!i64x2.all_true(f64x2.eq(x, lastX))) {
      lastX = x;
      result = f64x2.add(v128.load64_splat(BASE), f64x2.mul(v128.load64_splat(GAIN), logarithm(x)));
    }
    v128.store(at, result);
  }
}

function logarithm(x: v128): v128 {
  const one = v128.load64_splat(ONE);
  const biased = i64x2.shr_u(i64x2.add(x, v128.load64_splat(TOWARD_ROOT)), 52);
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const exponent = f64x2.sub(v128.or(biased, v128.load64_splat(TWO_TO_52)), v128.load64_splat(EXPONENT_BIAS));
  // ln m = 2 artanh s = 2s + 2s³/3 + …, with |s| < 0.172; grouped in pairs to shorten the chain of dependencies.
  const s = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const early = f64x2.add(twoTerms(0, s2), f64x2.mul(twoTerms(2, s2), s4));
  const late = f64x2.add(twoTerms(4, s2), f64x2.mul(twoTerms(6, s2), s4));
  const series = f64x2.add(early, f64x2.mul(f64x2.add(late, f64x2.mul(v128.load64_splat(SERIES + 64), s8)), s8));
  const logM = f64x2.add(f64x2.add(s, s), f64x2.mul(f64x2.mul(s, s2), series));
  return f64x2.add(f64x2.mul(exponent, v128.load64_splat(LN_2)), logM);
}

function twoTerms(term: usize, s2: v128): v128 {
  return f64x2.add(v128.load64_splat(SERIES + 8 * term), f64x2.mul(v128.load64_splat(SERIES + 8 * term + 8), s2));
}
