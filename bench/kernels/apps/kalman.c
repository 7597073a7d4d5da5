/* The prediction step of a Kalman filter: x = F x and cov = F cov transpose(F) + noise. */
#include "kalman.h"

void kernel_kalman(struct kalman *kf)
{
    size_t i, j, k;

    for (i = 0; i < kf->dim; i++) {
        kf->scratch[i] = 0;
        for (k = 0; k < kf->dim; k++)
            kf->scratch[i] += kf->transition[i * kf->dim + k] * kf->state[k];
    }
    for (i = 0; i < kf->dim; i++)
        kf->state[i] = kf->scratch[i];

    for (i = 0; i < kf->dim; i++)
        for (j = 0; j < kf->dim; j++) {
            REAL sum = 0;
            for (k = 0; k < kf->dim; k++)
                sum += kf->transition[i * kf->dim + k] * kf->cov[k * kf->dim + j];
            kf->scratch[i * kf->dim + j] = sum;
        }
    for (i = 0; i < kf->dim; i++)
        for (j = 0; j < kf->dim; j++) {
            kf->cov[i * kf->dim + j] = kf->noise[i * kf->dim + j];
            for (k = 0; k < kf->dim; k++)
                kf->cov[i * kf->dim + j] +=
                    kf->scratch[i * kf->dim + k] * kf->transition[j * kf->dim + k];
        }
}
