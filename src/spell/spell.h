/*
 * How a function is written, for the C route: which tokens make each node, what type each name has
 * in every build, and which parts must stay as the user's text because they come from a macro that
 * varies between builds, or use something that RTL does not model. Lowering and the printer read
 * the answers from Node.spelling.
 */
#ifndef SRC_SPELL_SPELL_H
#define SRC_SPELL_SPELL_H

#include "src/lower/lower.h"
#include "src/text/outline.h"

typedef enum {
    FORM_CODE,     /* lowered to instructions */
    FORM_CONSTANT, /* an operand that prints as `text` */
    FORM_TEXT,     /* one instruction that prints as `text` */
    FORM_ABSORBED  /* a statement that is part of the text of the one before it */
} Form;

typedef struct {
    const Decl *variable;
    bool is_written;
} NamedLocal;

typedef struct Spelling {
    int first, end; /* its tokens; for a local, those of its declarator and initializer */
    Node *parent;
    Form form;
    /* Also the type name of a cast, and the declaration of a local that is printed as written. */
    const char *text;
    const Type *type; /* of a local, a cast, or a constant that a varying macro makes */

    bool escapes; /* its text cannot stand alone, so its parent must be text too */
    Op op;        /* which kind of text */
    VEC(NamedLocal) mentions;
    bool is_unique; /* two copies would not be one: it declares an object, holds a label or depends
                       on a #define nearby */
    bool may_goto, holds_loop;
    bool may_declare;    /* the text is, or in some build may be, a declaration */
    bool uses_line;      /* the text must stand on the line where it was written */
    SourceRange written; /* set when `text` is these bytes of the source */

    const Expr *computed; /* of a constant, with a guide: the same as code */

    /* Of a local. */
    int name_token, scope_end;
    bool in_memory;   /* its address may be taken */
    bool is_anchored; /* its declaration stays where and as it is written */
    bool is_plain;    /* its declaration says no more than its type, in any build */
    bool is_inlined;  /* it belongs to a function that has been inlined into this one */
    bool is_shadowed, is_register;
    bool starts_undefined; /* with a guide: its declaration ends the value that it had */
    bool may_be_register;  /* `register` can be put before its declaration */
} Spelling;

typedef struct Speller Speller;
typedef struct Guide Guide;

typedef struct Spelled {
    Arena *arena;
    Speller *speller;
    const Decl *definition;
    const Expanded *expanded;
    FunctionOutline outline;
    GHashTable *kept;
    Guide *guide;            /* or NULL; see guide.h */
    bool is_from_macro;      /* its braces are; only its body is then printed */
    VEC(Decl *) locals;      /* in order of declaration, parameters first */
    VEC(int) labels;         /* the first token of each */
    GHashTable *by_name;     /* interned name -> GPtrArray of locals */
    GHashTable *text_names;  /* the names that text may use, in any build */
    bool mixes_declarations; /* it has C99's declarations after statements or in `for` */

    struct TokenIndex *tokens;
    GHashTable *facts; /* text -> TextFacts */
} Spelled;

Speller *speller_new(Unit *unit, MacroTable *macros, Outliner *outliner);
bool speller_is_macro(Speller *speller, const char *name);

/* The expressions in the set `kept` stay as text. Returns NULL and fills *refusal if no rewritten
 * form of the function would be safe. */
Spelled *spell_function(Speller *speller, Arena *arena, const Decl *definition, GHashTable *kept,
                        Refusal *refusal);

/* The same for a definition that the printer wrote, which will not be printed again. */
Spelled *spell_printed(Speller *speller, Arena *arena, const Decl *definition, Guide *guide,
                       Refusal *refusal);

/* What takes the place of the tokens [first, end) of an invocation. */
typedef struct {
    int first, end;
    const char *text;
} NewBody;

/* The expansion of an invocation whose functions were spelled, with these bodies in their order. */
const char *spell_expansion(Speller *speller, Arena *arena, SourceRange invocation,
                            const NewBody *bodies, int count);

/* The declared type of a variable, function or member, with aliases for what varies. */
const Type *spelled_type_of(Speller *speller, const Decl *decl);
/* The type as this very declaration writes it, whatever others another build may have. */
const Type *spelled_own_type(Speller *speller, const Decl *decl);
const Type *spelled_type_of_field(Speller *speller, const Field *field);

static inline const Token *spelled_token(const Spelled *spelled, int index)
{
    return &spelled->expanded->tokens.at[index];
}

/* Whether `inner` is `outer` or lies within it. Either may be NULL. */
static inline bool node_within(const Node *inner, const Node *outer)
{
    for (; inner && outer; inner = inner->spelling->parent)
        if (inner == outer)
            return true;
    return false;
}

/* The variable that the interned name stands for at the token, if it is a local. */
Decl *visible_local(const Spelled *spelled, const char *name, int token);

/* The outermost invocation that made exactly the tokens of the node, or NULL. */
const Expansion *spelled_invocation(const Spelled *spelled, const Node *node);

/* The tokens of the node as text, with its macros not expanded. */
const char *spelled_text(const Spelled *spelled, const Node *node);

/* The same for the tokens [first, end), and the facts of that text. */
const char *text_of(const Spelled *spelled, int first, int end);
TextFacts facts_of(const Spelled *spelled, int first, int end);

/* Whether a parameter's declaration has `restrict` in every build. */
bool spelled_says_restrict(const Spelled *spelled, const Decl *param);
/* Whether a call by the function's name runs this very text in every build. */
bool spelled_is_only_definition(const Spelled *spelled);

/* Whether the token is written in the file, not made by a macro. */
bool spelled_is_written(const Spelled *spelled, int token);

/* Whether another build may have other tokens in place of [first, end). */
bool spelled_tokens_vary(const Spelled *spelled, int first, int end);

/* The bytes that make the tokens, with the pragmas before them; no file if no bytes do so alone. */
SourceRange written_range(const Spelled *spelled, int first, int end);

typedef bool NodeTest(Node *node, void *context);
/* Calls `test` on the node's children in source order, until it returns true. */
bool any_child(Node *node, NodeTest *test, void *context);
/* Likewise on the node and all that is below it. */
bool any_node(Node *node, NodeTest *test, void *context);

bool is_real_loop(Node *node, void *unused);

static inline const Expr *bare(const Expr *expr)
{
    while (expr->kind == EXPR_PAREN)
        expr = expr->operands.at[0];
    return expr;
}

#endif
