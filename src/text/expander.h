/* The inside of the macro expander: expand.c rescans, substitute.c fills bodies, record.c reports.
 */
#ifndef SRC_TEXT_EXPANDER_H
#define SRC_TEXT_EXPANDER_H

#include "src/text/table.h"

/* What the copies of one invocation share. */
typedef struct Invocation {
    const char *name;
    bool varies, is_function_like, quotes_or_pastes;
    int argument_count;
} Invocation;

typedef enum { ITEM_TOKEN, ITEM_OPEN, ITEM_CLOSE, ITEM_PLACEMARKER, ITEM_ERASED } ItemKind;

/* A token, or a mark. Marks come in pairs, around an expansion or around a use of an argument. */
typedef struct {
    ItemKind kind;
    union {
        struct {
            Token token;
            size_t end;      /* in the file: of the token, or of the invocation that made it */
            int position;    /* neighbours in the file differ by one; 0 if a macro made it */
            bool is_painted; /* it named a macro within that macro, and is never expanded */
            bool is_passed;  /* it names a function-like macro, but no parenthesis followed */
            bool is_scanned; /* it would have been expanded by now, were it a macro */
        };
        struct {
            Invocation *invocation;
            struct Call *call; /* NULL around an argument */
            int parameter;
            bool is_rescanned; /* it came with an argument that had been expanded */
        };
    };
} Item;

typedef VEC(Item) Items;

/* How an invocation reads. */
typedef struct Call {
    Items items;   /* from the name to the closing parenthesis */
    bool is_exact; /* its text, in place of its expansion, does the same in every build */
    const char *text;
    SourceRange written;
} Call;

typedef struct {
    Items raw, expanded;
    bool is_expanded;
} Argument;

/* An invocation whose expansion is being made. */
typedef struct {
    Invocation *invocation;
    Call *call;
    const Definition *definition;
    Argument *arguments;
    bool omits_rest; /* not even the comma before the variable arguments is there */
} Pending;

typedef struct {
    MacroTable *table;
    Arena *scratch;
    File *file;
    const Visit *visit;
    SourceRange range;
    int first_time, time, end_time;
    int depth;      /* of arguments within arguments */
    int disabled;   /* macros */
    int64_t budget; /* in items and bytes of text */
    const char *failure;
} Expander;

/* expand.c */
void expander_fail(Expander *expander, const char *reason);
bool expander_spend(Expander *expander, size_t amount);
void push_item(Expander *expander, Items *items, Item item);
Items expand_argument(Expander *expander, Items argument, Invocation *owner);

/* substitute.c */
Items substitute(Expander *expander, Pending *pending);

/* record.c */
/* Whether another build may have other tokens here, because they have been expanded already. */
bool item_varies(const Expander *expander, const Item *item);
bool items_vary(const Expander *expander, Items items);
/* For tokens that stay as text: the disabled macros that they may lead to must stay text as well.
 */
void keep_disabled_macros(Expander *expander, Items items);
/* The user's bytes, if the items are tokens that stand together in the file. */
SourceRange items_range(const Expander *expander, Items items);
/* Whether, in some build, scanning the expansion of these tokens again may expand more of it. */
bool items_may_defer(const Expander *expander, Items items);
Call *call_new(Expander *expander, Items items);
/* The result depends on tokens that vary, in a way that the invocation's own text cannot show. */
void depend_on_expanded(Pending *pending);
Expanded *record_expansions(Expander *expander, Arena *arena, Items items);

#endif
