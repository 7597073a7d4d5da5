/*
 * Macros as every build may see them, and their expansion with a record of where each token came
 * from. libclang gives only the outcome of one build; this is what lets the output keep the user's
 * macros and stay right under other -D options.
 *
 * What is assumed of another build. It reads the same user headers, and any system headers. Its -D
 * options define only names that some file defines or tests. An object-like macro that it replaces
 * stays the kind of thing that the known definitions show, and so does a system header's macro. A
 * file that only it includes may redefine macros (unless in angle brackets), but adds no facts.
 */
#ifndef SRC_TEXT_MACROS_H
#define SRC_TEXT_MACROS_H

#include "src/text/lexer.h"
#include "src/text/preprocessing.h"

/* What the text of a macro holds in any of its definitions, active or not, and in those it uses. */
enum {
    MAY_ASSIGN = 1 << 0,       /* an assignment operator, ++, --, or asm */
    MAY_TAKE_ADDRESS = 1 << 1, /* an & that is not plainly binary */
    MAY_CALL = 1 << 2,         /* a name that is no macro or keyword, or `)`, before `(` */
    MAY_READ_MEMORY = 1 << 3,  /* [, ->, a dot, or a * that is not plainly binary */
    MAY_BE_STATEMENT = 1 << 4, /* a semicolon, a brace or a statement keyword */
    MAY_BREAK = 1 << 5,        /* break, continue, case or default outside its own loop or switch */
    MAY_GOTO = 1 << 6,
    MAY_RETURN = 1 << 7,
    MAY_BE_STATIC = 1 << 8,
    MAY_BE_VOLATILE = 1 << 9, /* volatile or _Atomic */
    MAY_USE_LINE = 1 << 10,   /* __LINE__ or __builtin_LINE */
    MAY_COUNT = 1 << 11,      /* __COUNTER__ */
    MAY_BE_PRAGMA = 1 << 12,
    MAY_PASTE = 1 << 13,
    /* A function-like macro, or an empty statement, that -D defines or can as #ifndef shows. */
    MAY_BE_ANYTHING = 1 << 14,
    MAY_BE_LABEL = 1 << 15,
    /* A macro that the function itself defines or undefines. Only src/spell/ can tell. */
    MAY_BE_REDEFINED = 1 << 16
};

typedef struct {
    unsigned may;
    /* Interned: the identifiers that are not keywords, parameters or members. Macros count. */
    VEC(const char *) names;
} TextFacts;

/* The tokens [first, end) that stand for one use of an argument in a macro's body. */
typedef struct {
    int parameter, first, end;
} ArgumentUse;

/* One macro invocation, at any depth. An argument that is used twice has its invocations twice. */
typedef struct Expansion {
    const char *name;
    int first, end;                 /* the tokens that it made; there may be none */
    const struct Expansion *parent; /* the invocation whose tokens hold these */
    /*
     * Another build may expand it otherwise: the macro is predefined, comes from -D or a system
     * header, or is defined under a condition (not an include guard, nor one that also holds the
     * text being expanded); or an inactive branch may redefine it; or the range itself defines or
     * undefines it; or it quotes or pastes the expansion of such a macro. Using such a macro in its
     * body does not by itself make a macro vary. One whose expansion holds its own name also
     * counts, as its tokens are not C text.
     */
    bool varies;
    bool is_function_like;
    /*
     * The invocation as C text that is right at this place, with the varying macros in its
     * arguments not expanded. Where there is no such text (an outer macro expanded an argument that
     * this one quotes), the outer one varies as well: so trust the text of the outermost that
     * varies. It is the user's own bytes, comments and line breaks too, if `written.file` is set.
     * When the expansion ends in the name of a macro whose arguments follow, they are part of it.
     */
    const char *text;
    SourceRange written;
    int argument_count;
    VEC(ArgumentUse) uses;
    bool quotes_or_pastes; /* so `uses` does not show all that the arguments do */
} Expansion;

typedef struct {
    Tokens tokens;               /* at[count] is a TOKEN_END */
    VEC(Expansion *) expansions; /* by `first`; outer before inner */
} Expanded;

typedef struct MacroTable MacroTable;

MacroTable *macro_table_new(Arena *arena, const Preprocessing *preprocessing);

/*
 * Expands a range of a file as the preprocessor did, without its directives, inactive branches and
 * comments. _Pragma("...") stays, as four tokens. Returns NULL if it cannot, with the reason.
 */
const Expanded *macros_expand(MacroTable *table, Arena *arena, SourceRange range,
                              const char **reason);

/* The facts of a piece of C text together with all the macros that it may use. */
TextFacts macros_facts(MacroTable *table, Arena *arena, const char *text, size_t length);

/* Whether any file, in any branch, or any -D defines a macro of this name. */
bool macros_ever_define(MacroTable *table, const char *name);

/* Whether, in this build, the macro keeps its first definition to the end of the unit. */
bool macros_is_settled(MacroTable *table, const char *name);

/*
 * Whether another build may declare `name` otherwise than `declaration` does, as seen from `user`:
 * it is in a system header, or in a branch (or a file included in a branch) that does not hold
 * `user` while inactive text mentions the name or another branch includes a file; or a conditional
 * cuts through it. Conditionals within `user` do not count, nor do macros in the declaration.
 * A `user` without a file stands for any place.
 */
bool macros_declaration_varies(MacroTable *table, const char *name, SourceRange declaration,
                               SourceRange user);

#endif
