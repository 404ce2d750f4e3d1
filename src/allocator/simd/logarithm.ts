// The natural logarithm of positive normal numbers, two at a time, to about one unit in the last place.
import { LOG_CONSTANTS } from '../memory-map';

// Byte addresses. V8 rebuilds a vector constant at every use, in three instructions, but keeps one that was read.
const TOWARD_ROOT: usize = 8 * LOG_CONSTANTS;
const ONE: usize = TOWARD_ROOT + 8;
const TWO_TO_52: usize = ONE + 8;
const EXPONENT_BIAS: usize = TWO_TO_52 + 8;
const LN_2: usize = EXPONENT_BIAS + 8;
const SERIES: usize = LN_2 + 8;

/** Call once, before any logarithm. */
export function storeConstants(): void {
  // The bits of 1 less those of √½: adding them splits x into 2^e · m with m in [√½, √2).
  store<i64>(TOWARD_ROOT, i64(reinterpret<i64>(1.0) - reinterpret<i64>(Math.SQRT1_2)));
  store<f64>(ONE, 1);
  // A small integer in the low bits of 2^52 is that integer plus 2^52: a conversion in one step.
  store<f64>(TWO_TO_52, 4503599627370496.0);
  store<f64>(EXPONENT_BIAS, 4503599627370496.0 + 1023);
  store<f64>(LN_2, Math.LN2);
  // The minimax polynomial of fdlibm's log, which does in seven terms what 2/3, 2/5, … do in nine.
  store<f64>(SERIES, 0.6666666666666735);
  store<f64>(SERIES, 0.3999999999940942, 8);
  store<f64>(SERIES, 0.2857142874366239, 16);
  store<f64>(SERIES, 0.22222198432149784, 24);
  store<f64>(SERIES, 0.1818357216161805, 32);
  store<f64>(SERIES, 0.15313837699209373, 40);
  store<f64>(SERIES, 0.14798198605116586, 48);
}

/** Replaces each double from the address `first` up to `end` with its logarithm: an even count, and at least two. */
export function logarithms(first: usize, end: usize): void {
  const towardRoot = v128.load64_splat(TOWARD_ROOT);
  const one = v128.load64_splat(ONE);
  const twoTo52 = v128.load64_splat(TWO_TO_52);
  const bias = v128.load64_splat(EXPONENT_BIAS);
  const ln2 = v128.load64_splat(LN_2);
  const c1 = v128.load64_splat(SERIES);
  const c2 = v128.load64_splat(SERIES + 8);
  const c3 = v128.load64_splat(SERIES + 16);
  const c4 = v128.load64_splat(SERIES + 24);
  const c5 = v128.load64_splat(SERIES + 32);
  const c6 = v128.load64_splat(SERIES + 40);
  const c7 = v128.load64_splat(SERIES + 48);
  let at = first;
  do {
    const x = v128.load(at);
    const biased = i64x2.shr_u(i64x2.add(x, towardRoot), 52);
    const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
    const exponent = f64x2.sub(v128.or(biased, twoTo52), bias);
    // ln m = 2 artanh s = 2s + 2s³/3 + …, with |s| < 0.172; grouped in pairs to shorten the chain of dependencies.
    const s = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const early = f64x2.add(line(c1, c2, s2), f64x2.mul(line(c3, c4, s2), s4));
    const series = line(early, line(line(c5, c6, s2), c7, s4), f64x2.mul(s4, s4));
    v128.store(at, line(line(f64x2.add(s, s), series, f64x2.mul(s, s2)), exponent, ln2));
    at += 16;
  } while (at < end);
}

function line(height: v128, slope: v128, x: v128): v128 {
  return f64x2.add(height, f64x2.mul(slope, x));
}
