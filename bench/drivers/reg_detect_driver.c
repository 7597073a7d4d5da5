#include "harness.h"

void kernel_reg_detect(int steps, int grid, int run, int ARRAY2(tangent, EDGE, EDGE),
                       int ARRAY3(sample, EDGE, EDGE, EDGE), int ARRAY3(prefix, EDGE, EDGE, EDGE),
                       int ARRAY2(total, EDGE, EDGE), int ARRAY2(path, EDGE, EDGE));

void drive(void)
{
    void *tangent = ints(EDGE * EDGE, 100);
    void *sample = zeros(EDGE * EDGE * EDGE, sizeof(int));
    void *prefix = zeros(EDGE * EDGE * EDGE, sizeof(int));
    void *total = zeros(EDGE * EDGE, sizeof(int));
    void *path = zeros(EDGE * EDGE, sizeof(int));
    RUN(kernel_reg_detect, STEPS, EDGE, EDGE, tangent, sample, prefix, total, path);
}
