/* All that --explain and --report tell, noted down while the stages run. */
#ifndef SRC_EXPLAIN_JOURNAL_H
#define SRC_EXPLAIN_JOURNAL_H

#include "rtl/opt/passes.h"
#include "src/explain/census.h"
#include "src/source.h"

typedef struct {
    Location location;
    RemarkKind kind;
    const char *text;
    const Node *node;
} Remark;

typedef VEC(Remark) Remarks;

typedef struct {
    const char *pass;
    int passed, rejected;
} Tally;

typedef struct {
    const Node *node;
    bool is_text; /* the passes do not see into it */
} InnerLoop;

/* What is noted of one function. */
typedef struct {
    const Decl *definition;
    VEC(InnerLoop) loops;
    Census *census; /* of its latest form */
    Findings findings;
    VEC(Tally) checks;
    const char *code; /* as it was printed, or NULL */
    Marks marks;
} Entry;

typedef struct {
    Arena *arena;
    PassOptions passes;
    RemarkListener listener;
    Remarks heard;       /* those that stages made by themselves */
    GHashTable *by_name; /* the entries */
} Journal;

Journal *journal_new(Arena *arena, PassOptions passes);

/* What a PassObserver hears. */
void journal_pass(Journal *journal, const char *pass, const Function *result);
void journal_check(Journal *journal, const char *pass, const Function *function, bool is_accepted);

/* NULL if nothing is noted of it. */
const Entry *journal_entry(const Journal *journal, const char *function);

/* `do { } while (0)` is none. */
bool node_is_loop(const Node *node);

/* Where a node begins, and its last byte, in the user's files. Both have no file if the node lies
 * in a header that was not inlined. */
Location node_location(const Node *node);
Location node_last_location(const Node *node);

static inline Position location_position(Location location)
{
    return source_position(location.file, location.offset);
}

#endif
