#include "../kernels/apps/pid.h"
#include "harness.h"

void drive(void)
{
    struct pid_bank bank = {M, 0.1f, 8.0f, floats(M * sizeof(struct pid) / sizeof(float))};
    void *setpoints = floats(N * M);
    void *trace = floats(N * M);
    RUN(kernel_pid, &bank, setpoints, trace, N);
}
