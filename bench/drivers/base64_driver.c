#include "../kernels/apps/base64.h"
#include "harness.h"

void drive(void)
{
    struct text_buffer *out = zeros(1, sizeof *out + 2 * LENGTH);
    void *input = bytes(LENGTH, 256);
    out->capacity = 2 * LENGTH;
    RUN(kernel_base64, out, input, LENGTH);
}
