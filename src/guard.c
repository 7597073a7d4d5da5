/*
 * The work runs in a thread whose stack has a barred zone below it. A fault there is caught on a
 * second stack. Meanwhile the calling thread wakes now and then to look at time and memory.
 */
/* NOLINTNEXTLINE(bugprone-reserved-identifier): for sigaltstack() and anonymous mappings */
#define _DEFAULT_SOURCE
#include "src/guard.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define MIB ((size_t)1 << 20)
#define LARGEST_STACK (512 * MIB)
#define SMALLEST_STACK (8 * MIB)
#define BARRED_ZONE MIB

enum { MEMORY_LIMIT_GIB = 4, POLL_MICROSECONDS = 50000, SIGNAL_STACK = 1 << 16 };

typedef struct {
    const char *position, *activity;
    int seconds;
    double began;
} Step;

typedef struct {
    bool (*work)(void *context);
    void *context;
    bool result, is_done;
    GMutex lock;
    GCond finished;
} Task;

/* A signal handler can see nothing but globals. */
static struct {
    Arena *arena;
    _Atomic(const Step *) step;
    char *stack;
    struct sigaction earlier;
} guard;

static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static long peak_kilobytes(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? usage.ru_maxrss : 0;
}

void guard_begin_step(Position position, const char *activity, int seconds)
{
    Step *step = ARENA_NEW(guard.arena, Step);
    *step =
        (Step){arena_printf(guard.arena, "%s:%d:%d", position.file, position.line, position.column),
               activity, seconds, processor_seconds()};
    guard.step = step;
}

/* Safe in a signal handler. */
static void say(const char *before, const char *after)
{
    const Step *step = guard.step;
    const char *parts[] = {step->position, before, step->activity, after, "\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
            return;
}

G_NORETURN static void give_up(const char *why)
{
    say(": error: ", why);
    _exit(EXIT_BAD_INPUT);
}

/* Any other fault is a bug, and goes on to whoever would have had it. */
static void on_fault(int number, siginfo_t *information, void *unused)
{
    (void)unused;
    if ((uintptr_t)information->si_addr - (uintptr_t)guard.stack < BARRED_ZONE)
        give_up(" passes the limit on nesting: its expressions, statements or macros are too deep");
    say(": internal error: c2copt crashed while ", "; please report it");
    sigaction(number, &guard.earlier, NULL);
    if (information->si_code <= 0)
        raise(number);
}

static void *run_task(void *argument)
{
    static char signal_stack[SIGNAL_STACK];
    stack_t earlier;
    sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, &earlier);
    Task *task = argument;
    task->result = task->work(task->context);
    sigaltstack(&earlier, NULL);

    g_mutex_lock(&task->lock);
    task->is_done = true;
    g_cond_signal(&task->finished);
    g_mutex_unlock(&task->lock);
    return NULL;
}

static void check_limits(long kilobytes_at_start)
{
    const Step *step = guard.step;
    if (step->seconds > 0 && processor_seconds() - step->began > step->seconds)
        give_up(
            g_strdup_printf(" passes the time limit of %d s: it is too large or too deeply "
                            "nested, or a macro expands too far (--time-limit=SECONDS raises it)",
                            step->seconds));
    if (peak_kilobytes() - kilobytes_at_start > (long)MEMORY_LIMIT_GIB << 20)
        give_up(g_strdup_printf(" passes the memory limit of %d GiB: it is too large, or a macro "
                                "expands too far",
                                MEMORY_LIMIT_GIB));
}

static void watch(Task *task)
{
    long kilobytes_at_start = peak_kilobytes();
    g_mutex_lock(&task->lock);
    while (!task->is_done)
        if (!g_cond_wait_until(&task->finished, &task->lock,
                               g_get_monotonic_time() + POLL_MICROSECONDS))
            check_limits(kilobytes_at_start);
    g_mutex_unlock(&task->lock);
}

/* Only the pages that are touched take memory. Under `ulimit -v`, most of it is left to the heap.
 */
static size_t map_stack(void)
{
    size_t size = LARGEST_STACK;
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
        size = CLAMP(space.rlim_cur / 8 / MIB * MIB, SMALLEST_STACK, LARGEST_STACK);
    guard.stack = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    return guard.stack != MAP_FAILED && mprotect(guard.stack, BARRED_ZONE, PROT_NONE) == 0 ? size
                                                                                           : 0;
}

static bool run_on_stack(Task *task, size_t size)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, guard.stack + BARRED_ZONE, size - BARRED_ZONE);
    pthread_t thread;
    int error = pthread_create(&thread, &attributes, run_task, task);
    pthread_attr_destroy(&attributes);
    if (error)
        return report_error(NOWHERE, "cannot start a thread: %s", strerror(error));
    watch(task);
    pthread_join(thread, NULL);
    return task->result;
}

bool guard_run(bool (*work)(void *context), void *context)
{
    size_t size = map_stack();
    if (size == 0)
        return report_error(NOWHERE, "there is not enough memory for a stack");
    static const Step STARTING = {.position = "c2copt", .activity = "starting"};
    guard.step = &STARTING;
    guard.arena = arena_new();
    sigaction(SIGSEGV,
              &(struct sigaction){.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK},
              &guard.earlier);

    bool result = run_on_stack(&(Task){.work = work, .context = context}, size);

    sigaction(SIGSEGV, &guard.earlier, NULL);
    arena_free(guard.arena);
    munmap(guard.stack, size);
    return result;
}
