/* Macros that vanish or do nothing in this build, and have effects in another; assert.
 * Variant: -DDEBUG
 * Variant: -DNDEBUG
 * Variant: -DCHECKED -DSHARED=volatile -DSTORAGE=static
 */
#include <assert.h>
#include <stdio.h>

int probes;

#ifdef DEBUG
#define LOG(arguments) printf arguments
#define COUNT(x) ((x)++)
#define ON_DEBUG(code) code
#else
#define LOG(arguments)
#define COUNT(x) ((void)0)
#define ON_DEBUG(code)
#endif

#ifdef CHECKED
#define INDEX(i, n) (probes++, (i) % (n))
#define REQUIRE(condition) if (!(condition)) return -1
#else
#define INDEX(i, n) (i)
#define REQUIRE(condition) do { } while (0)
#endif

#ifndef SHARED
#define SHARED
#endif
#ifndef STORAGE
#define STORAGE
#endif

static int probe(int x)
{
    probes += x;
    return 1;
}

int kernel_logging(const int *v, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        int scaled = v[i] * (k + probes);
        LOG(("%d: %d\n", i, scaled));
        COUNT(probes);
        ON_DEBUG(k += 2;)
        sum += scaled + v[0] * (k + probes);
    }
    return sum;
}

int kernel_asserts(const int *v, int n, int k)
{
    int i, sum = 0;
    for (i = 0; i < n; i++) {
        sum += probes * k;
        assert(v[i] > 0 && probe(i));
        sum += probes * k;
    }
    return sum;
}

int kernel_checks(SHARED int *v, int n, int limit)
{
    STORAGE int sum = 0;
    int i;
    for (i = 0; i < n; i++) {
        REQUIRE(v[i] < limit);
        sum += v[INDEX(n - 1, 3)];
        sum += probes;
    }
    return sum + limit;
}

int main(void)
{
    int v[] = {3, 1, 4, 1, 5};
    probe(1);
    printf("%d\n", kernel_logging(v, 5, 2));
    printf("%d\n", kernel_asserts(v, 5, 2));
    printf("%d\n", kernel_checks(v, 5, 9));
    printf("%d\n", kernel_checks(v, 5, 4));
    return 0;
}
