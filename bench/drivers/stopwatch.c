/* Times copies of a kernel side by side in one process, on the same memory.
 *
 * The runner links the copies, a table of them and a time budget. The copies take short turns, in
 * rounds, until the budget is spent, and every call starts from the same data. The output has a
 * line a round, with each copy's shortest call in nanoseconds, and then a line with the hash of
 * each copy's results. */
#define _POSIX_C_SOURCE 200809L
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MIN_ROUNDS = 3, TURN_NS = 300000 };

extern const AnyKernel kernel_copies[];
extern const int kernel_copy_count;
extern const long long budget_ns;

static unsigned long long *hashes;
static unsigned char *initial_data;
static int current, rounds;
static long long shortest_call; /* of this turn, or 0 */
static long long run_start, turn_start, call_start, call_start_wall;

static long long read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void start(void)
{
    hashes = calloc(kernel_copy_count, sizeof *hashes);
    initial_data = malloc(data_size());
    if (!hashes || !initial_data)
        abort();
    memcpy(initial_data, data_start(), data_size());
    run_start = turn_start = read_clock(CLOCK_THREAD_CPUTIME_ID);
}

/* Processor time leaves out other processes, but reading it takes a microsecond; the wall clock is
 * sharp but counts them in. Both can only overstate, so the smaller is the better. */
static void record_call(long long now, long long now_wall)
{
    long long cpu = now - call_start, wall = now_wall - call_start_wall;
    long long time = cpu < wall ? cpu : wall;
    if (!hashes[current])
        hashes[current] = data_hash();
    if (!shortest_call || time < shortest_call)
        shortest_call = time;
}

/* Moves on to the next copy when the turn is over. Returns 0 when the whole run is. */
static int advance(long long now)
{
    if (now - turn_start < TURN_NS)
        return 1;
    current = (current + 1) % kernel_copy_count;
    printf("%lld%c", shortest_call, current ? ' ' : '\n');
    shortest_call = 0;
    turn_start = read_clock(CLOCK_THREAD_CPUTIME_ID);
    return current != 0 || ++rounds < MIN_ROUNDS || now - run_start < budget_ns;
}

AnyKernel stopwatch_next(void)
{
    long long now_wall = read_clock(CLOCK_MONOTONIC);
    long long now = read_clock(CLOCK_THREAD_CPUTIME_ID);
    if (!hashes) {
        start();
    } else {
        record_call(now, now_wall);
        if (!advance(now)) {
            for (int i = 0; i < kernel_copy_count; i++)
                printf("%016llx ", hashes[i]);
            return NULL;
        }
    }
    memcpy(data_start(), initial_data, data_size());
    call_start = read_clock(CLOCK_THREAD_CPUTIME_ID);
    call_start_wall = read_clock(CLOCK_MONOTONIC);
    return kernel_copies[current];
}
