/* The interface of kalman.c. */
#ifndef KALMAN_H
#define KALMAN_H

#include "../kernel.h"

/* The matrices are dim by dim, row after row. */
struct kalman {
    size_t dim;
    const REAL *transition, *noise;
    REAL *state, *cov, *scratch;
};

void kernel_kalman(struct kalman *kf);

#endif
