/* A finite impulse response filter. The input has tap_count - 1 samples of history in front. */
#include "fir.h"

void kernel_fir(const struct fir_filter *filter, const float *input, float *output, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        output[i] = 0.0f;
        for (size_t k = 0; k < filter->tap_count; k++)
            output[i] += filter->taps[k] * input[i + filter->tap_count - 1 - k];
        output[i] *= filter->gain;
    }
}
