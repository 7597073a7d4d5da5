/* Each program prints its results and exits with the number of wrong ones. */
#include <stdio.h>

static int wrong;

static void expect(int line, long long got, long long want)
{
    printf("line %d: %lld\n", line, got);
    wrong += got != want;
}

#define EXPECT(got, want) expect(__LINE__, (long long)(got), want)
