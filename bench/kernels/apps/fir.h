/* The interface of fir.c. */
#ifndef FIR_H
#define FIR_H

#include <stddef.h>

struct fir_filter {
    const float *taps;
    size_t tap_count;
    float gain;
};

void kernel_fir(const struct fir_filter *filter, const float *input, float *output, size_t count);

#endif
