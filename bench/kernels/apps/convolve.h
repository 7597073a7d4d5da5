/* The interface of convolve.c. */
#ifndef CONVOLVE_H
#define CONVOLVE_H

#include <stdint.h>

#define MASK_FRACTION_BITS 8

struct image {
    int width, height;
    int stride; /* bytes from one row to the next */
    uint8_t *pixels;
};

struct mask {
    int side;
    const int16_t *weights;
};

void kernel_convolve(struct image *out, const struct image *in, const struct mask *mask);

#endif
