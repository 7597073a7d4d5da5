#include "harness.h"

void kernel_dynprog(int steps, int n, unsigned ARRAY2(weight, EDGE, EDGE),
                    unsigned ARRAY2(cost, EDGE, EDGE), unsigned ARRAY3(partial, EDGE, EDGE, EDGE),
                    unsigned *total);

void drive(void)
{
    void *weight = ints(EDGE * EDGE, 100);
    void *cost = zeros(EDGE * EDGE, sizeof(unsigned));
    void *partial = zeros(EDGE * EDGE * EDGE, sizeof(unsigned));
    void *total = zeros(1, sizeof(unsigned));
    RUN(kernel_dynprog, STEPS, EDGE, weight, cost, partial, total);
}
