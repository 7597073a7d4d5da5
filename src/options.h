/* The command line. docs/usage.md describes each option. */
#ifndef SRC_OPTIONS_H
#define SRC_OPTIONS_H

#include "rtl/opt/passes.h"
#include "src/flags.h"

#define APART_EXTENSION ".opt.c"

typedef enum { DEPEND_ON_NOTHING, DEPEND_ON_OWN_HEADERS, DEPEND_ON_ALL_HEADERS } Dependencies;

typedef struct {
    Arena *arena;
    bool shows_help, shows_passes, shows_version;
    Words inputs;
    const char *output, *stats, *report, *certificate;

    /* The workflow. */
    bool in_place, checks, shows_diff, restores, apart;
    bool discards_edits, ignores_project, is_verbose;
    bool is_excluded; /* by the project's .c2copt */
    const char *build;
    int jobs; /* 0 for one a processor */

    /* Parsing. */
    Words parser_flags, inlined_headers;
    const char *target, *sysroot;
    int time_limit; /* in seconds; 0 for none and -1 for the default */

    /* Optimizing. */
    int level;
    bool for_size, rewrite_all;
    bool keeps_lines; /* every line keeps its number, for the compiler that the launcher runs */
    Consumer consumer;
    Words pass_switches; /* each without its -f; they override the level wherever they stand */

    /* The assembly route. */
    bool emits_assembly, debug_lines, verbose_assembly, for_executable;
    Words step_switches;
    const char *unhonoured_flag; /* one that the backends would have to obey, and cannot */

    /* Looking inside. */
    bool explains, emits_rtl, times_passes;
    bool draws; /* the RTL is given as graphs */
    const char *drawn_function;
    Words dumps;

    /* The depfile. */
    Dependencies dependencies;
    bool has_phony_targets;
    const char *depfile;
    Words depfile_targets;
} Options;

Options options_default(Arena *arena);

/* Adds these words to what is set so far. Both report wrong usage and return false. */
bool options_parse(Options *options, Words words);
bool options_check(const Options *options);

/* Whether they only say how to read and optimize C, and name no file or command. */
bool options_are_settings(const Options *options);
/* Whether the inputs themselves are what is to be brought up to date, or checked. */
bool options_update_sources(const Options *options);

PassOptions options_for_passes(const Options *options);

#endif
