#include "harness.h"

void kernel_equalize(unsigned char *pixels, size_t width, size_t height, size_t channels);

void drive(void)
{
    void *pixels = bytes(N * M * 3, 180);
    RUN(kernel_equalize, pixels, M, N, 3);
}
