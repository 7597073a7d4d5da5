#include "harness.h"

void kernel_doitgen(int planes, int rows, int n, REAL ARRAY3(A, EDGE, EDGE, EDGE),
                    REAL ARRAY2(C, EDGE, EDGE), REAL ARRAY1(fibre, EDGE));

void drive(void)
{
    void *A = reals(EDGE * EDGE * EDGE);
    void *C = reals(EDGE * EDGE);
    void *fibre = reals(EDGE);
    RUN(kernel_doitgen, EDGE, EDGE, EDGE, A, C, fibre);
}
