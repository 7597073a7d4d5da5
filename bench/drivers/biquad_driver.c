#include "../kernels/apps/biquad.h"
#include "harness.h"

void drive(void)
{
    enum { SECTIONS = 4 };
    struct biquad *sections = floats(SECTIONS * sizeof *sections / sizeof(float));
    void *samples = floats(LENGTH);
    /* Small feedback keeps the poles inside the unit circle. */
    for (int s = 0; s < SECTIONS; s++) {
        sections[s].a1 *= 0.45f;
        sections[s].a2 *= 0.45f;
    }
    RUN(kernel_biquad, sections, SECTIONS, samples, LENGTH);
}
