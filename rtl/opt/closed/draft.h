/* The passes on closed RTL. Each edits a copy of a function, and returns whether it changed it. */
#ifndef RTL_OPT_CLOSED_DRAFT_H
#define RTL_OPT_CLOSED_DRAFT_H

#include "rtl/opt/closed/optimizer.h"

/* What inlining knows of a function. */
typedef struct {
    const Function *body; /* once calls in it have been inlined; else NULL */
    int mentions;         /* in all the code and data of the module */
    bool is_started;
    bool can_be_inlined;
    int size;            /* in instructions */
    uint64_t frame_size; /* of its local objects */
} Callee;

typedef struct {
    Function *function; /* whose arena takes the pass's own tables too */
    const MachineTraits *machine;
    const Callee *callees; /* by the symbol's id */
    Witness witness;       /* starts empty */
} Draft;

/* Whether the symbol's body may stand for a call to it, as far as linkage and attributes tell. */
bool callee_is_visible(const Symbol *symbol, const MachineTraits *machine);
void callee_set_body(Callee *callee, const Function *body);

/* Returns the body that is to replace a call, or NULL. */
typedef const Function *BodyChooser(void *context, const Instr *call, bool is_in_loop);
/* Uses only the draft's function and witness. */
bool inline_chosen_calls(Draft *draft, BodyChooser *choose, void *context);

/* Notes in the witness that the last instruction of block `b` with this destination gives that. */
static inline void draft_restate(Draft *draft, int b, Instr claim)
{
    Function *function = draft->function;
    if (!draft->witness.restated)
        draft->witness.restated = ARENA_ARRAY(function->arena, Block, function->blocks.count);
    VEC_PUSH(function->arena, draft->witness.restated[b].instrs, claim);
}

/* On portable RTL. */
bool inline_calls(Draft *draft);
bool split_structs(Draft *draft);
bool widen_counters(Draft *draft);
bool expand_divisions(Draft *draft);

/* On portable or legal RTL. */
bool fold_constants(Draft *draft);
bool tidy_graph(Draft *draft);
bool promote_locals(Draft *draft);
bool add_preheaders(Draft *draft);
bool hoist_invariants(Draft *draft);

/* On legal RTL. Each leaves dead code behind. */
bool convert_branches(Draft *draft);
bool reduce_addresses(Draft *draft);
bool replace_exit_tests(Draft *draft);

#endif
