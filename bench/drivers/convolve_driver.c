#include "../kernels/apps/convolve.h"
#include "harness.h"

void drive(void)
{
    enum { SIDE = 5, STRIDE = M + 8 };
    int16_t *weights = zeros(SIDE * SIDE, sizeof *weights);
    struct mask mask = {SIDE, weights};
    struct image in = {M, N, STRIDE, bytes(N * STRIDE, 256)};
    struct image out = {M, N, STRIDE, bytes(N * STRIDE, 256)};
    for (int i = 0; i < SIDE * SIDE; i++)
        weights[i] = (int16_t)((int)draw(61) - 20);
    RUN(kernel_convolve, &out, &in, &mask);
}
