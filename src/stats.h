/* The account of one run: what became of each function, the checks, the times and the dumps. */
#ifndef SRC_STATS_H
#define SRC_STATS_H

#include "rtl/certificate/certificate.h"
#include "src/explain/journal.h"
#include "src/options.h"
#include "src/rewrite.h"
#include "src/source.h"

typedef struct {
    const char *name;
    Position position;
    RewriteStatus status;
    const char *reason;
    PassGains gains;
    const Decl *definition;
} Outcome;

typedef VEC(Outcome) Outcomes;

extern const char *const STATUS_NAMES[];

typedef struct {
    const char *name;
    int64_t microseconds;
} Timing;

typedef struct {
    const Options *options;
    PassObserver observer;
    Journal *journal; /* NULL without --explain and --report */
    Source *source;   /* what was parsed */
    Outcomes outcomes;
    int checks_passed, checks_rejected;
    Certificate *certificate; /* NULL unless one is asked for */
    VEC(Timing) timings;
    int64_t began;
} Stats;

Stats *stats_new(Arena *arena, const Options *options);

/* From now on it records each step that is accepted. */
void stats_start_certificate(Stats *stats, const Source *input);

/* Where a node of the unit is in the real files. */
Position stats_position(const Stats *stats, const Origin *origin);

/* Charges the time since `began`, from g_get_monotonic_time(), to a step that is no pass. */
void stats_time_step(Stats *stats, const char *name, int64_t began);
void stats_print_times(const Stats *stats);

Text stats_as_json(const Stats *stats);

#endif
