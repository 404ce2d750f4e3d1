// The natural logarithm of positive normal numbers, two at a time, to about one unit in the last place.

// Byte addresses of the registers.
const OFFSET: usize = 80;
const GAIN: usize = 88;
const BASE: usize = 96;

/** Replaces each of the `count` doubles at byte address `first` with base + gain · ln(x + offset). */
export function logarithms(first: usize, count: usize): void {
  // The bits of 1 less those of √½: adding them splits x into 2^e · m with m in [√½, √2).
  const towardRoot = i64x2.splat(i64(reinterpret<i64>(1.0) - reinterpret<i64>(Math.SQRT1_2)));
  const oneBits = i64x2.splat(reinterpret<i64>(1.0));
  // A small integer in the low bits of 2^52 is that integer plus 2^52: a conversion in one step.
  const twoTo52 = f64x2.splat(4503599627370496.0);
  const exponentBias = f64x2.splat(4503599627370496.0 + 1023);
  const one = f64x2.splat(1);
  const ln2 = f64x2.splat(Math.LN2);
  const c1 = f64x2.splat(2.0 / 3);
  const c2 = f64x2.splat(2.0 / 5);
  const c3 = f64x2.splat(2.0 / 7);
  const c4 = f64x2.splat(2.0 / 9);
  const c5 = f64x2.splat(2.0 / 11);
  const c6 = f64x2.splat(2.0 / 13);
  const c7 = f64x2.splat(2.0 / 15);
  const c8 = f64x2.splat(2.0 / 17);
  const c9 = f64x2.splat(2.0 / 19);
  for (let at = first; at < first + (count << 3); at += 16) {
    const x = f64x2.add(v128.load(at), v128.load64_splat(OFFSET));
    const biased = i64x2.shr_u(i64x2.add(x, towardRoot), 52);
    const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), oneBits);
    const exponent = f64x2.sub(v128.or(biased, twoTo52), exponentBias);
    // ln m = 2 artanh s = 2s + 2s³/3 + …, with |s| < 0.172; grouped in pairs to shorten the chain of dependencies.
    const s = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const s8 = f64x2.mul(s4, s4);
    const early = f64x2.add(f64x2.add(c1, f64x2.mul(c2, s2)), f64x2.mul(f64x2.add(c3, f64x2.mul(c4, s2)), s4));
    const late = f64x2.add(f64x2.add(c5, f64x2.mul(c6, s2)), f64x2.mul(f64x2.add(c7, f64x2.mul(c8, s2)), s4));
    const series = f64x2.add(early, f64x2.mul(f64x2.add(late, f64x2.mul(c9, s8)), s8));
    const logM = f64x2.add(f64x2.add(s, s), f64x2.mul(f64x2.mul(s, s2), series));
    const logX = f64x2.add(f64x2.mul(exponent, ln2), logM);
    v128.store(at, f64x2.add(v128.load64_splat(BASE), f64x2.mul(v128.load64_splat(GAIN), logX)));
  }
}
