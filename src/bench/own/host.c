/* Runs a C allocator for bench, and times it with no other language in the loop. protocol.ts describes the messages. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "allocate.h"

enum { CHANNEL = 3, GUARDS = 8, MOST_SETS = 64, MOST_BATCHES = 1 << 20 };
enum { LOAD = 1, ANSWER, TIME };
enum { SOUND, CHANGED_INPUT, WROTE_OUTSIDE };

typedef struct {
  size_t count;
  double budget, v;
  const double *mbps, *debt;
} Input;

typedef struct {
  size_t size, next;
  Input *inputs;
  double *values, *slots;
} Set;

static Set sets[MOST_SETS];
static double samples[1 + MOST_BATCHES];
/* Volatile, so that link-time optimisation can neither merge calls nor drop their answers. */
static double (*volatile const allocator)(size_t, double *, const double *, const double *, double, double) = allocate;
static volatile double price;

static void transfer(double *values, size_t count, int sending) {
  char *bytes = (char *)values;
  for (size_t left = count * sizeof(double); left > 0;) {
    ssize_t moved = sending ? write(CHANNEL, bytes, left) : read(CHANNEL, bytes, left);
    if (moved <= 0) _exit(0);
    bytes += moved;
    left -= (size_t)moved;
  }
}

static void load(Set *set, size_t size, size_t length) {
  free(set->inputs);
  free(set->values);
  free(set->slots);
  *set = (Set){size, 0, malloc(size * sizeof(Input)), malloc(length * sizeof(double)), malloc(length * sizeof(double))};
  transfer(set->values, length, 0);
  const double *head = set->values, *column = head + 3 * size;
  for (size_t k = 0; k < size; k++, head += 3) {
    size_t count = (size_t)head[0];
    set->inputs[k] = (Input){count, head[1], head[2], column, column + count};
    column += 2 * count;
  }
}

static void answer(const Input *input) {
  size_t count = input->count, bytes = count * sizeof(double), guard = GUARDS * sizeof(double);
  double *mbps = malloc(bytes + guard), *debt = malloc(bytes + guard), *guarded = malloc(bytes + 2 * guard);
  double *slots = guarded + GUARDS, untouched[GUARDS];
  /* Every bit set is a NaN. */
  memset(untouched, 0xff, guard);
  memset(guarded, 0xff, bytes + 2 * guard);
  memcpy(mbps, input->mbps, bytes);
  memcpy(debt, input->debt, bytes);
  double found = allocator(count, slots, mbps, debt, input->budget, input->v);
  int outside = memcmp(guarded, untouched, guard) || memcmp(slots + count, untouched, guard);
  int changed = memcmp(mbps, input->mbps, bytes) || memcmp(debt, input->debt, bytes);
  slots[-2] = outside ? WROTE_OUTSIDE : changed ? CHANGED_INPUT : SOUND;
  slots[-1] = found;
  transfer(slots - 2, count + 2, 1);
  free(mbps);
  free(debt);
  free(guarded);
}

static long long nanoseconds(void) {
  struct timespec now;
#ifdef CLOCK_MONOTONIC_RAW
  clock_gettime(CLOCK_MONOTONIC_RAW, &now);
#else
  clock_gettime(CLOCK_MONOTONIC, &now);
#endif
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void time_batches(Set *set, size_t batch, double milliseconds, size_t least) {
  const Input *input = set->inputs + set->next, *end = set->inputs + set->size;
  size_t done = 0;
  for (double spent = 0; (spent < milliseconds * 1e6 || done < least) && done < MOST_BATCHES;) {
    long long started = nanoseconds();
    for (size_t call = 0; call < batch; call++) {
      price = allocator(input->count, set->slots, input->mbps, input->debt, input->budget, input->v);
      if (++input == end) input = set->inputs;
    }
    double taken = (double)(nanoseconds() - started);
    samples[++done] = taken / (double)batch;
    spent += taken;
  }
  set->next = (size_t)(input - set->inputs);
  samples[0] = (double)done;
  transfer(samples, 1 + done, 1);
}

int main(void) {
  /* What the allocator prints must arrive even if it then crashes. */
  setvbuf(stdout, NULL, _IONBF, 0);
  double request[5] = {0};
  transfer(request, 1, 1);
  for (;;) {
    transfer(request, 5, 0);
    Set *set = &sets[(size_t)request[1] % MOST_SETS];
    if (request[0] == LOAD) load(set, (size_t)request[2], (size_t)request[3]);
    else if (request[0] == TIME) time_batches(set, (size_t)request[2], request[3], (size_t)request[4]);
    else
      for (size_t k = 0; k < set->size; k++) answer(&set->inputs[k]);
  }
}
