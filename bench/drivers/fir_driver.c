#include "../kernels/apps/fir.h"
#include "harness.h"

void drive(void)
{
    enum { TAPS = 31 };
    struct fir_filter filter = {floats(TAPS), TAPS, 0.3f};
    void *input = floats(LENGTH + TAPS - 1);
    void *output = floats(LENGTH);
    RUN(kernel_fir, &filter, input, output, LENGTH);
}
