/* A fast allocator to start from: bandshare bench --allocator allocator.c
 *
 * allocator.mjs states the problem and solves it plainly. At a water level u, a packet takes
 *     max(shift, u, min(u * (1 + debt / v), knee)) - shift
 * slots. That is piecewise linear in u, so Newton's method is exact as soon as it stands on the right piece.
 *
 * It works on several packets at a time with the vector types of GCC and Clang, and on one with any other compiler.
 * It allocates nothing and keeps no state: until the last pass, `slots` holds the shifts.
 */
#include <math.h>
#include <stddef.h>
#include <string.h>

#define GAIN 1.25                /* 1 / 0.8 */
#define SHIFT 2.0                /* over the Mbit/s: the curve's offset of 0.1 Mbit/s, in slots */
#define KNEE 5.117644942787055   /* over the shift: 4 exp(0.8 * 0.308) */
#define LEAST_MBPS 1e-100        /* less counts as none, and gives a shift that no level reaches */
#define UNREACHED (1 / LEAST_MBPS)
#define NEWTON_ONLY_PASSES 8

/* `Lanes` holds WIDTH doubles. `part` is from 0 to WIDTH - 1. */
#if defined(__GNUC__) && defined(__AVX2__)
#include <immintrin.h>
#define WIDTH 4
#define INLINE static inline __attribute__((always_inline))
typedef __m256d Lanes;
INLINE Lanes all(double x) { return _mm256_set1_pd(x); }
INLINE Lanes larger(Lanes a, Lanes b) { return _mm256_max_pd(a, b); }
INLINE Lanes smaller(Lanes a, Lanes b) { return _mm256_min_pd(a, b); }
INLINE Lanes if_below(Lanes a, Lanes b, Lanes x) { return _mm256_and_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ), x); }
INLINE Lanes if_unequal(Lanes a, Lanes b, Lanes x) { return _mm256_and_pd(_mm256_cmp_pd(a, b, _CMP_NEQ_UQ), x); }
INLINE double sum_of(Lanes x) {
  __m128d pair = _mm256_castpd256_pd128(x) + _mm256_extractf128_pd(x, 1);
  return pair[0] + pair[1];
}
INLINE double largest_of(Lanes x) {
  __m128d pair = _mm_max_pd(_mm256_castpd256_pd128(x), _mm256_extractf128_pd(x, 1));
  return _mm_max_sd(pair, _mm_unpackhi_pd(pair, pair))[0];
}
INLINE Lanes load_part(const double *from, size_t part) {
  return _mm256_maskload_pd(from, _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)part), _mm256_set_epi64x(3, 2, 1, 0)));
}
INLINE void store_part(double *to, size_t part, Lanes x) {
  if (part > 0) to[0] = x[0];
  if (part > 1) to[1] = x[1];
  if (part > 2) to[2] = x[2];
}
#elif defined(__GNUC__)
#define WIDTH 2
#define INLINE static inline __attribute__((always_inline))
typedef double Lanes __attribute__((vector_size(16)));
typedef long long Mask __attribute__((vector_size(16)));
INLINE Lanes all(double x) { return (Lanes){x, x}; }
#ifdef __SSE2__
#include <emmintrin.h>
INLINE Lanes larger(Lanes a, Lanes b) { return _mm_max_pd(a, b); }
INLINE Lanes smaller(Lanes a, Lanes b) { return _mm_min_pd(a, b); }
#else
INLINE Lanes pick(Mask first, Lanes a, Lanes b) { return (Lanes)((first & (Mask)a) | (~first & (Mask)b)); }
INLINE Lanes larger(Lanes a, Lanes b) { return pick((Mask)(a > b), a, b); }
INLINE Lanes smaller(Lanes a, Lanes b) { return pick((Mask)(a < b), a, b); }
#endif
INLINE Lanes if_below(Lanes a, Lanes b, Lanes x) { return (Lanes)((Mask)(a < b) & (Mask)x); }
INLINE Lanes if_unequal(Lanes a, Lanes b, Lanes x) { return (Lanes)((Mask)(a != b) & (Mask)x); }
INLINE double sum_of(Lanes x) { return x[0] + x[1]; }
INLINE double largest_of(Lanes x) { return x[0] > x[1] ? x[0] : x[1]; }
INLINE Lanes load_part(const double *from, size_t part) { return (Lanes){part ? from[0] : 0, 0}; }
INLINE void store_part(double *to, size_t part, Lanes x) {
  if (part) to[0] = x[0];
}
#else
#define WIDTH 1
#define INLINE static inline
typedef double Lanes;
#define all(x) ((double)(x))
#define sum_of(x) (x)
#define largest_of(x) (x)
#define load_part(from, part) 0.0
#define store_part(to, part, x) ((void)0)
INLINE Lanes larger(Lanes a, Lanes b) { return a > b ? a : b; }
INLINE Lanes smaller(Lanes a, Lanes b) { return a < b ? a : b; }
INLINE Lanes if_below(Lanes a, Lanes b, Lanes x) { return a < b ? x : 0; }
INLINE Lanes if_unequal(Lanes a, Lanes b, Lanes x) { return a != b ? x : 0; }
#endif

INLINE Lanes load(const double *from) {
  Lanes x;
  memcpy(&x, from, sizeof x);
  return x;
}
INLINE void store(double *to, Lanes x) { memcpy(to, &x, sizeof x); }

/* The packets: `whole` of them in memory, and the rest in registers, padded with packets of no capacity. */
typedef struct {
  size_t whole;
  const double *shifts, *debts;
  Lanes last_shift, last_debt;
} Packets;

/* Runs the statements for each group of packets, with `shift` and `debt` set. */
#define FOR_EACH(packets, ...)                                                  \
  do {                                                                          \
    Lanes shift = (packets).last_shift, debt = (packets).last_debt;             \
    { __VA_ARGS__ }                                                             \
    for (size_t n = 0; n < (packets).whole; n += WIDTH) {                       \
      shift = load((packets).shifts + n), debt = load((packets).debts + n);     \
      { __VA_ARGS__ }                                                           \
    }                                                                           \
  } while (0)

INLINE Lanes shift_of(Lanes mbps) { return all(SHIFT) / larger(mbps, all(LEAST_MBPS)); }

/* Slots plus shift, were slots allowed to be negative. */
INLINE Lanes wanted(Lanes shift, Lanes debt, double level, double per_v) {
  return larger(all(level), smaller(all(level) + debt * all(level * per_v), shift * all(KNEE)));
}

INLINE Lanes given(Lanes shift, Lanes debt, double level, double per_v) {
  return larger(wanted(shift, debt, level, per_v) - shift, all(0));
}

/* Where every packet sits at 0 or on its knee: the nearest level, up or down, at which one of them moves. */
INLINE double edge_of_flat(Packets packets, double level, double per_v, int upward) {
  Lanes most = all(0);
  if (upward) {
    FOR_EACH(packets, Lanes weight = all(1) + debt * all(per_v);
             most = larger(most, larger(if_below(weight * all(level * (1 - 1e-12)), shift, weight), all(1 / KNEE)) / shift););
    return (1 + 1e-9) / largest_of(most);
  }
  FOR_EACH(packets, Lanes weight = all(1) + debt * all(per_v);
           most = larger(most, if_below(shift, weight * all(level), shift / weight)););
  return (1 - 1e-9) * KNEE * largest_of(most);
}

/* Newton's method inside a bracket. `lowest` is the level if everybody is below the knee. Sets the slots `used`. */
INLINE double find_level(Packets packets, double budget, double per_v, double level, double lowest, double *used) {
  double below = 0, above = UNREACHED;
  for (int pass = 1;; pass++) {
    Lanes taken = all(0), moving = all(0);
    FOR_EACH(packets, Lanes height = wanted(shift, debt, level, per_v); taken += larger(height - shift, all(0));
             moving += if_below(shift, height, if_unequal(height, shift * all(KNEE), height)););
    *used = sum_of(taken);
    /* `slope` is level * d(used) / d(level). */
    double spare = budget - *used, slope = sum_of(moving);
    if (fabs(spare) <= 1e-13 * (budget + slope)) return level;
    below = spare > 0 ? level : below;
    above = spare > 0 ? above : level;
    double next = slope > 0 ? level + level * spare / slope : edge_of_flat(packets, level, per_v, spare > 0);
    if (!(next > below && next < above) || (pass > NEWTON_ONLY_PASSES && pass % 2 == 1)) {
      if (above <= below * (1 + 1e-15) || pass > 400) return level;
      if (lowest > below && lowest < above) next = lowest;
      else if (below == 0) next = edge_of_flat(packets, 0, per_v, 1);
      else next = above < UNREACHED ? sqrt(below * above) : 2 * below;
    }
    level = next;
  }
}

/* Writes every packet's share into `slots`, and returns the price: the worth of one more slot. */
double allocate(size_t count, double *slots, const double *mbps, const double *debts, double budget, double v) {
  size_t part = count % WIDTH, whole = count - part;
  Packets packets = {whole, slots, debts, shift_of(load_part(mbps + whole, part)), load_part(debts + whole, part)};

  /* `floors` is the level above which a packet gets just that level: its knee if it is in debt, and else its shift. */
  Lanes shifts = if_below(packets.last_shift, all(UNREACHED), packets.last_shift);
  Lanes floors = larger(shifts, if_below(all(0), packets.last_debt, shifts * all(KNEE)));
  Lanes served = if_below(packets.last_shift, all(UNREACHED), all(1)), owed = served * packets.last_debt;
  for (size_t n = 0; n < whole; n += WIDTH) {
    Lanes shift = shift_of(load(mbps + n)), debt = load(debts + n);
    store(slots + n, shift);
    shifts += shift;
    owed += debt;
    floors = larger(floors, larger(shift, if_below(all(0), debt, shift * all(KNEE))));
  }
  double total = budget + sum_of(shifts), takers = (double)whole + sum_of(served), highest_floor = largest_of(floors);
  if (highest_floor >= UNREACHED) {
    /* Some packet has no capacity, and must be left out of the sums. */
    shifts = served = owed = all(0);
    FOR_EACH(packets, Lanes reached = if_below(shift, all(UNREACHED), all(1)); shifts += reached * shift;
             served += reached; owed += reached * debt;);
    total = budget + sum_of(shifts);
    takers = sum_of(served);
  }
  if (takers == 0 || budget <= 0) {
    double price = takers == 0 ? 0 : v * GAIN / edge_of_flat(packets, 0, 1 / v, 1);
    for (size_t n = 0; n < count; n++) slots[n] = 0;
    return price;
  }

  double level = total / takers;
  /* Slots are a difference, which rounding would swamp if the shifts dwarfed the budget. */
  if (level >= highest_floor && total < 1e3 * budget) {
    for (size_t n = 0; n < whole; n += WIDTH) store(slots + n, all(level) - load(slots + n));
    store_part(slots + whole, part, larger(all(level) - packets.last_shift, all(0)));
    return v * GAIN / level;
  }

  double per_v = 1 / v, used;
  level = find_level(packets, budget, per_v, level, total / (takers + sum_of(owed) * per_v), &used);
  for (size_t n = 0; n < whole; n += WIDTH) store(slots + n, given(load(slots + n), load(debts + n), level, per_v));
  store_part(slots + whole, part, given(packets.last_shift, packets.last_debt, level, per_v));
  if (used > budget * (1 + 1e-12))
    for (size_t n = 0; n < count; n++) slots[n] *= budget / used;
  return v * GAIN / level;
}
