/* The inside of macros_facts(): reading.c reads one text, and facts.c follows its macros. */
#ifndef SRC_TEXT_FACTS_H
#define SRC_TEXT_FACTS_H

#include "src/text/table.h"

/* Finer than the public facts. MAY_BREAK stands for the first three outside. */
enum {
    LOOSE_BREAK = 1 << 20,
    LOOSE_CONTINUE = 1 << 21,
    LOOSE_CASE = 1 << 22,
    MAY_QUOTE = 1 << 23,
    MAY_DEFER = 1 << 24, /* it names a function-like macro without arguments */
    ANY_LOOSE = LOOSE_BREAK | LOOSE_CONTINUE | LOOSE_CASE,
    PUBLIC_FACTS = LOOSE_BREAK - 1
};

typedef struct {
    Macro *macro;
    unsigned caught; /* the LOOSE_ facts that a loop or switch around the use takes */
} MacroUse;

/* What one text, or the definitions of one macro, hold by themselves. */
typedef struct Summary {
    unsigned may;
    VEC(const char *) names;
    VEC(MacroUse) uses;

    /* For facts.c's walks. */
    int walk;
    unsigned caught;
    bool is_on_path, has_reach;
    unsigned reach;
} Summary;

/* keywords.c */
typedef enum {
    KEYWORD_NONE,
    KEYWORD_TYPE,      /* a specifier or qualifier */
    KEYWORD_OPERATOR,  /* like sizeof: with its parentheses, it is an operand */
    KEYWORD_ATTRIBUTE, /* nothing between its parentheses is a call */
    KEYWORD_CONTROL,   /* its parentheses are followed by a statement */
    KEYWORD_OTHER
} KeywordClass;

typedef struct {
    const char *words;
    KeywordClass class;
    unsigned may, catches;
} Keyword;

/* Never NULL: other tokens have the class KEYWORD_NONE. */
const Keyword *keyword_of(MacroTable *table, const Token *token);

/* shape.c. What a macro's edges look like in all its definitions and in the macros at them. */
typedef struct Shape {
    bool has_function_like, has_object_like;
    bool is_type;         /* each begins with a type's keyword */
    bool ends_in_operand; /* so that a * or & after it is binary */
    bool may_open;        /* one may begin with a parenthesis */
} Shape;

Shape macro_shape(MacroTable *table, Macro *macro);
/* Whether the tokens before `at` surely end in an operand. `parameters` may be NULL. */
bool follows_operand(MacroTable *table, Tokens tokens, const int *parameters, int at);

/* reading.c. Adds to `summary`. `definition` is the one whose body `tokens` is, or NULL. */
void read_facts(MacroTable *table, Arena *arena, Tokens tokens, const Definition *definition,
                Summary *summary);

/* facts.c */
Summary *macro_summary(MacroTable *table, Macro *macro);
/* The facts of a macro and of all that it uses, with the finer ones. */
unsigned macro_reach(MacroTable *table, Macro *macro);
/* The macro that a token names, if it has a definition somewhere. */
Macro *macro_named(const MacroTable *table, const Token *token);

#endif
