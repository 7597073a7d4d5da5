/* The inside of the macro table, for the files of this directory. */
#ifndef SRC_TEXT_TABLE_H
#define SRC_TEXT_TABLE_H

#include "grammar/view.h"
#include "src/text/macros.h"

typedef struct Macro Macro;
typedef struct Visit Visit;

/* What is known of one directive, beside its entry in the file's view. */
typedef struct {
    Macro *macro;                  /* that it defines or undefines */
    struct Definition *definition; /* of a #define */
    int times_skipped;             /* of a branch: how often its conditional passed it over */
    bool includes;                 /* of a branch: it holds an #include, at any depth */
    bool leaves_trace;             /* of a branch: it directly holds a #define or an #include */
} DirectiveNote;

typedef struct {
    const SourceFile *source;
    View view;
    DirectiveNote *notes;
    int inclusion_count;
    bool is_once;       /* it has #pragma once */
    const Macro *guard; /* whose #ifndef holds the whole file, or NULL */
    VEC(Visit *) visits;
    GHashTable *invocations; /* offset to MacroInvocation */

    /* For declarations.c, which fills them when it must. */
    GHashTable *declared, *inactive_names;
    int searches;

    struct Lines *lines; /* lines.c's memory */
} File;

typedef enum { INACTIVE, MAYBE_ACTIVE, ACTIVE } Activity;

/* One pass of the preprocessor over a file. Time counts directives along the translation unit. */
struct Visit {
    File *file;
    const Visit *parent; /* NULL for the main file and for -include */
    int directive;       /* the parent's #include */
    uint8_t *activity;   /* of each branch */
    int *times;          /* at which each directive, and last the end of the file, was reached */
};

enum { NO_PARAMETER = -1 };

typedef struct Definition {
    const File *file; /* NULL if it is predefined or from -D */
    int directive;
    Scanner text; /* from the name on */

    /* After definition_read(). */
    bool is_read, is_function_like, is_variadic;
    int parameter_count;
    Tokens body;
    bool is_tied;    /* footprint.c's memory */
    int *parameters; /* for each token of the body and its end: which one it is, or NO_PARAMETER */
} Definition;

/* What a name means after `time`. */
typedef struct {
    int time;
    Definition *definition; /* NULL if it is not a macro */
    const Visit *visit;     /* that made the definition */
    bool is_unknown;        /* an #undef may or may not have been active */
    bool is_restored;       /* by pop_macro, after which libclang does not record its invocations */
    bool is_disturbed;      /* another build may have changed it since it was defined */
} Meaning;

/* A name that some file defines or undefines. */
struct Macro {
    const char *name;              /* interned */
    VEC(Definition *) definitions; /* active or not */
    VEC(Meaning) history, pushed;
    VEC(int) touches;          /* the times of its #define and #undef lines, active or not */
    bool is_used;              /* one of its definitions is active in this build */
    struct Invocation *inside; /* the expander is rescanning this invocation of it */
    struct Summary *summary;   /* facts.c's memory */
    bool knows_tie, is_tied;   /* footprint.c's memory */
    struct Shape *shape;       /* shape.c's memory */
};

struct MacroTable {
    Arena *arena;
    const Preprocessing *preprocessing;
    bool is_built;
    const char *fault;  /* why the history cannot be trusted, or NULL */
    GHashTable *macros; /* by interned name */
    GHashTable *by_source;
    VEC(File *) files;
    VEC(Macro *) all_macros;
    VEC(int) unseen_inclusions; /* the times of inactive #includes of the user's files */
    const Visit *main_visit;
    GHashTable *keywords; /* keywords.c's */
    int shape_depth;      /* of shape.c's recursion */
    int walk;             /* facts.c's count of its walks */
};

/* table.c. Every entry point calls table_build() first. Names are interned. */
void table_build(MacroTable *table);
File *table_file(MacroTable *table, const SourceFile *source);
Macro *table_find(const MacroTable *table, const char *name);
Macro *table_add(MacroTable *table, const char *name);
Definition *definition_read(MacroTable *table, Definition *definition);
/* Whether the ## at `at` is that of GNU's `, ## __VA_ARGS__`. */
bool definition_elides_comma(const Definition *definition, int at);
/* Whether the unit was read as ISO C, without GNU's dialect. */
bool table_is_strict(const MacroTable *table);
Scanner directive_operands(const File *file, int directive);
bool branch_holds(const File *file, int branch, size_t begin, size_t end);
/* For `#ifdef X`, `#if !defined(X)` and the like, X and the sense of the test. Else NULL. */
const char *branch_tested_name(const File *file, int branch, bool *when_defined);
/* The offset of the first copy of `word` from `from` on, or the file's length. */
size_t file_search(const File *file, size_t from, const char *word);

/* history.c */
void history_replay(MacroTable *table);
/* The only visit in which the text at the offset was active, or NULL. */
const Visit *history_visit(const File *file, size_t offset);
/* Whether the directive opens a branch that was inactive, within text that only this visit read. */
bool branch_was_skipped(const Visit *visit, int directive);
Meaning history_meaning(const Macro *macro, int time);
/* The time of the first directive after the offset. */
int history_time(const Visit *visit, size_t offset);
/* Whether some build may define or undefine the macro at a time in [from, to). */
bool history_touches(const Macro *macro, int from, int to);

/* variation.c */
bool meaning_varies(const MacroTable *table, Meaning meaning, int time, const Visit *visit,
                    SourceRange user);
/* Whether every build that reaches its conditional takes the branch. */
bool branch_is_settled(const File *file, int branch);
/* An inactive #include "..." may redefine anything. One in angle brackets is trusted not to. */
bool has_unseen_inclusion(const MacroTable *table, int after, int before);
/* Whether a conditional around the definition tests the macro itself, so that -D can replace it. */
bool definition_is_default(const Definition *definition, const char *name);

/* declarations.c */
/* Whether some branch of some file seems to declare a function or variable of this name. */
bool name_is_declared(MacroTable *table, const char *name, bool by_system_too);
/* Whether inactive text of the user's files holds the name outside function bodies. */
bool name_is_in_inactive_text(MacroTable *table, const char *name);

/* condition.c. For the directives [first, end) of a function, whose conditionals balance. */
const char *branches_condition(MacroTable *table, Arena *arena, const Visit *visit, int first,
                               int end, const char **obstacle);
/* What holds when the branch's own test comes out so, or NULL if it always does. */
const char *test_condition(MacroTable *table, Arena *arena, const File *file, int branch,
                           bool is_taken, const char **obstacle);
/* Whether the condition is well-formed whatever its names stand for, as far as we know them. */
bool condition_always_parses(MacroTable *table, Arena *arena, const char *condition);

/* lines.c */
int presumed_line(MacroTable *table, File *file, size_t offset);

#endif
