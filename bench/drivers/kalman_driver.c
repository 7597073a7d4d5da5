#include "../kernels/apps/kalman.h"
#include "harness.h"

void drive(void)
{
    struct kalman kf;
    kf.dim = P;
    kf.transition = reals(P * P);
    kf.noise = reals(P * P);
    kf.state = reals(P);
    kf.cov = reals(P * P);
    kf.scratch = reals(P * P);
    RUN(kernel_kalman, &kf);
}
