/* The assembly route in one call: from a module of closed RTL to GNU assembly. */
#ifndef TARGETS_BACKEND_H
#define TARGETS_BACKEND_H

#include "rtl/opt/passes.h"
#include "targets/target.h"

struct BackendOptions {
    const Target *target;
    PassOptions passes;
    const char *source_name;
    bool debug_lines;    /* -g */
    bool verbose;        /* -fverbose-asm */
    bool for_executable; /* -fPIE: the code need not link into a shared library */
    /* What follows -f in the switches of steps, such as "no-schedule"; NULL or ends in NULL. */
    const char *const *switches;
    /* The machine IR after the step of this name, if there is one, is appended to `dump`. */
    const char *dump_after;
    GString *dump;

    /* Each hook may be NULL. */
    void *context;
    /* For -fverbose-asm: the text of the origin's line, of *length bytes, or NULL. */
    const char *(*source_line)(void *context, const Origin *origin, size_t *length);
    /* Called for each function that is emitted. */
    void (*compiled)(void *context, const Symbol *function, const PassGains *gains);
};

/* Whether the backend has a step of this name, for --dump. */
bool backend_step_exists(const char *name);
/* Whether this NAME or no-NAME, which follows -f, switches one. */
bool backend_has_switch(const char *word);

/*
 * Optimizes what lower_module() gave and appends its assembly to `out`. The observer hears of every
 * pass and check; for a step on machine IR, the function that it gets is the RTL that was selected.
 * Returns false and fills *refusal if something is not supported.
 */
bool backend_compile(Module *module, const BackendOptions *options, const PassObserver *observer,
                     GString *out, Refusal *refusal);

#endif
