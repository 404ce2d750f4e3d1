/* What a C allocator must define. It is included before the user's file, so another signature is a compile error. */
#include <stddef.h>

double allocate(size_t count, double *slots, const double *mbps, const double *debt, double budget, double v);
