/* What the files of src/spell/ share. */
#ifndef SRC_SPELL_INTERNAL_H
#define SRC_SPELL_INTERNAL_H

#include "src/spell/spell.h"

#include <string.h>

struct Speller {
    Unit *unit;
    TypeTable *types;
    MacroTable *macros;
    Outliner *outliner;
    GHashTable *declared_types;     /* Decl -> Type */
    GHashTable *inactive_volatiles; /* SourceFile -> a set of names */
    GHashTable *generic_types;      /* Type -> Type */
};

/* What is known of one token, and of the gap before it. */
typedef struct {
    int partner;              /* of a bracket */
    int first_expansion;      /* the index of the first one that starts here or later */
    const Expansion *top;     /* the invocation in the file that made it, or NULL */
    const Expansion *varying; /* the outermost varying invocation that made it, or NULL */
    bool after_empty;         /* a varying macro that made nothing comes right before it */
} TokenFacts;

typedef struct TokenIndex {
    Arena *arena;
    const Expanded *expanded;
    TokenFacts *facts;
    int count;
} TokenIndex;

/* spell.c: macros_facts(), remembered. The text must last as long as `spelled`. */
TextFacts facts_of_text(const Spelled *spelled, const char *text);
bool uses_redefined(const Spelled *spelled, int first, int end);

/* tokens.c */
/* Returns NULL if the brackets do not match and `must_balance` is set. */
TokenIndex *tokens_index(Arena *arena, const Expanded *expanded, bool must_balance);
/* Whether the gap before token `at` lies within a varying invocation. */
bool tokens_cut(const TokenIndex *tokens, int at);
bool tokens_vary(const TokenIndex *tokens, int first, int end);
/* The outermost invocation that starts at `first`, makes a token and ends by `end`, or NULL. */
const Expansion *tokens_invocation_within(const TokenIndex *tokens, int first, int end);
/* The tokens as C text, with each invocation that lies among them written as the user did. */
const char *tokens_text(const TokenIndex *tokens, int first, int end);
/* The first token from `at` on that is outside brackets and one of the characters of `stops`. */
int tokens_find(const TokenIndex *tokens, int at, int end, const char *stops);

static inline const Token *token_at(const TokenIndex *tokens, int at)
{
    return &tokens->expanded->tokens.at[MIN(at, tokens->count)];
}

static inline bool tokens_have(const TokenIndex *tokens, int at, const char *text)
{
    return at >= 0 && at < tokens->count && token_is(token_at(tokens, at), text);
}

/* align.c: gives each node its tokens and its parent, and lists the locals. */
bool align_function(Spelled *spelled);
/* Where the specifiers that start at `first` end, for a declarator whose name is at `name`. */
int specifiers_end(const TokenIndex *tokens, int first, int name);

/* types.c */
/* `type` as the specifiers among the tokens [first, end) write it. */
const Type *type_as_written(Speller *speller, const Type *type, const TokenIndex *tokens, int first,
                            int end, bool is_here);
const Type *type_of_varying_constant(Spelled *spelled, const Expr *expr);

/* forms.c: decides which nodes are code, constants or text. */
void choose_forms(Spelled *spelled);
bool pragma_is_inert(SourceRange pragma);
bool conditionals_balance(SourceRange range);

/* pieces.c: writes out the constants and texts, and settles what they ask of the locals. */
bool describe_pieces(Spelled *spelled, Refusal *refusal);

#endif
