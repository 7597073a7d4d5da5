/* The interface of biquad.c. */
#ifndef BIQUAD_H
#define BIQUAD_H

#include <stddef.h>

struct biquad {
    float b0, b1, b2, a1, a2;
    float z1, z2; /* state, carried from one block to the next */
};

void kernel_biquad(struct biquad *sections, unsigned section_count, float *samples, size_t count);

#endif
