/* Convolves an 8-bit image with a square mask of fixed-point weights. The border is left alone. */
#include "convolve.h"

static uint8_t saturate(int32_t value)
{
    return value < 0 ? 0 : value > UINT8_MAX ? UINT8_MAX : (uint8_t)value;
}

void kernel_convolve(struct image *out, const struct image *in, const struct mask *mask)
{
    int radius = mask->side / 2;

    for (int y = radius; y < in->height - radius; y++)
        for (int x = radius; x < in->width - radius; x++) {
            int32_t sum = 0;
            for (int dy = 0; dy < mask->side; dy++)
                for (int dx = 0; dx < mask->side; dx++)
                    sum += mask->weights[dy * mask->side + dx] *
                           in->pixels[(y + dy - radius) * in->stride + x + dx - radius];
            out->pixels[y * out->stride + x] = saturate(sum / (1 << MASK_FRACTION_BITS));
        }
}
