/* What the stages of the C printer share: terms, statements, variables and the printer's state. */
#ifndef EMIT_PRINTER_H
#define EMIT_PRINTER_H

#include "emit/print.h"
#include "emit/type_text.h"

#include <setjmp.h>
#include <string.h>

typedef struct Statement Statement;
typedef struct Term Term;

typedef struct List {
    VEC(Statement *) items;
    /* Set by declare.c. */
    struct List *outer;
    Statement *owner;
    int position, depth; /* of the owner in `outer`; how many lists are around this one */
    bool has_entries;    /* a goto or a case can enter it other than at its start */
} List;

/* A register of the RTL, as a C variable. */
typedef struct {
    const Type *type;
    const Decl *decl; /* NULL for a temporary */
    const char *name;
    int writes, reads;
    const Node *source;      /* where it is first set */
    const Term *first_value; /* what it is first set to */
    const Term *stored_in;   /* the first assignment that stores it in memory */
    int64_t weight;          /* its mentions, counted by loop depth */
    bool is_in_inner_loop, is_register;
    bool is_declared;

    List *home; /* the innermost list that holds all its mentions, from `first` to `last` */
    int first, last;
} Variable;

typedef enum {
    TERM_TEXT, /* a constant, the name of a symbol, or the user's text */
    TERM_VARIABLE,
    TERM_TARGET, /* the left side of the compound assignment that this is part of */
    TERM_PREFIX,
    TERM_POSTFIX,
    TERM_BINARY, /* also && || and the comma */
    TERM_ASSIGN,
    TERM_INDEX,
    TERM_MEMBER,
    TERM_CALL,
    TERM_CAST,
    TERM_CONDITIONAL
} TermKind;

enum { READS_MEMORY = 1, WRITES_MEMORY = 2, SETS_VARIABLE = 4 };

struct Term {
    TermKind kind;
    const char *text; /* the text itself, the operator, the member, or the type of a cast */
    Variable *variable;
    const Symbol *symbol;
    const Type *type;
    const Node *node; /* what the user wrote for it, or NULL */
    unsigned effects; /* its own and its operands' */
    bool is_arrow, is_implicit;
    int count;
    Term *
        *operands; /* of the user's text: an assignment for each variable it sets, and its reads */
};

typedef enum {
    STATEMENT_TERM,
    STATEMENT_TEXT,        /* the user's: `term` has it, and `node` its spelling */
    STATEMENT_DECLARATION, /* of `variables`; `term` holds their initializers as assignments */
    STATEMENT_BLOCK,
    STATEMENT_IF,
    STATEMENT_FOR, /* or `while` */
    STATEMENT_DO,
    STATEMENT_SWITCH,
    STATEMENT_LABEL,
    STATEMENT_CASE,
    STATEMENT_JUMP /* `text` is the keyword and the label; `term` is what it returns or goes to */
} StatementKind;

struct Statement {
    StatementKind kind;
    const Node *node;
    const char *text;
    Term *term, *step;
    Statement *init;
    List body, otherwise;
    VEC(Variable *) variables;
};

typedef struct {
    Arena *arena;
    Function *function;
    const Spelled *spelled;
    const PrintOptions *options;
    Variable *variables;  /* one for each value */
    GHashTable *of_local; /* Decl -> Variable */
    List body;
    Printed result;
    jmp_buf escape;
} Printer;

_Noreturn void give_up(Printer *p, const char *reason);
/* Asks that the next try keeps the whole expression around the node, if any, as text. */
void blame_expression(Printer *p, const Node *node);

/* term.c */
Term *term_new(Printer *p, TermKind kind, const char *text, const Node *node, int count,
               Term *const *operands);
Term *term_unary(Printer *p, TermKind kind, const char *text, const Node *node, Term *operand);
Term *term_binary(Printer *p, TermKind kind, const char *text, const Node *node, Term *left,
                  Term *right);
Term *term_text(Printer *p, const char *text);
Term *term_variable(Printer *p, Variable *variable);
Term *term_copy(Printer *p, const Term *term);
/* `left, right`; either may be NULL. */
Term *term_comma(Printer *p, Term *left, Term *right);
Term *term_negated(Printer *p, Term *condition);
bool term_is(const Term *term, TermKind kind, const char *text);
bool term_equal(const Term *a, const Term *b);
int term_mentions(const Term *term, const Variable *variable);
/* The variable that the term assigns or steps at its root, or NULL. */
Variable *term_assigned(const Term *term);
/* The statement of the source that a node is part of. */
const Stmt *statement_of(const Node *node);
/* The expression with the parentheses around it. */
const Node *with_parentheses(const Node *node);

/* An instruction as a term, waiting to be nested into a later one or to become a statement. */
typedef struct Item {
    struct Item *next;
    Term *term;
    Variable *dest;
    const Node *node;
    bool reads_target;  /* of a compound assignment, which C does after any call on its right */
    VEC(Term *) inputs; /* the leaves that an earlier item may replace */
} Item;

typedef struct {
    Item *first, *last;
} Items;

/* A run of items with one way in, and the instruction that ends it. */
typedef struct {
    Items items;
    const Instr *end;
    Item *last;       /* what `end` tests, returns or jumps to */
    const Node *node; /* of `end`, or of the whole condition that was folded into it */
    VEC(int) targets;
    List statements;
    bool is_reachable;
} Segment;

typedef VEC(Segment) Segments;

void split_webs(Function *function);
/* instructions.c */
Segment translate_block(Printer *p, const Block *block);
void append_item(Items *items, Item *item);
/* dissolve.c: whether the item sets a variable of an inlined function, and may move into `user`. */
bool can_dissolve(const Item *item, const Item *user);
/* nest.c: the statements for the items; `last`, if any, is nested too but is not among them. */
List nest_items(Printer *p, Items items, Item *last);
/* Writes an implicit conversion as a cast. */
void make_explicit(Printer *p, Term *term);
/* The statements and then `last` as one comma expression; NULL if there is nothing. */
Term *sequence_term(Printer *p, Statement *const *statements, int count, Term *last);
/* Whether two statements could run in either order. */
bool terms_commute(const Term *a, const Term *b);
/* Turns `t = e, t < n` into `(t = e) < n`, if it can. */
bool embed_assignment(Term *assignment, Term *condition);
Statement *add_statement(Printer *p, List *list, Statement statement);
void add_statements(Printer *p, List *list, const List *more);
Segments find_segments(Printer *p);
void find_structure(Printer *p, Segments segments);
void tidy_statements(Printer *p);
void restore_scopes(Printer *p, List *list, const Node *scope);
void weigh_variables(Printer *p);
void declare_variables(Printer *p);
void silence_unread_variables(Printer *p, const Function *lowered);
void choose_registers(Printer *p);
void name_variables(Printer *p);
void write_function(Printer *p);

static inline bool is_floating(const Variable *variable)
{
    return !variable->decl ||
           (variable->decl->kind != DECL_PARAMETER && !variable->decl->node.spelling->is_anchored);
}

/* A real loop, not `do { } while (0)`. */
static inline bool is_loop(const Statement *statement)
{
    return statement->kind == STATEMENT_FOR ||
           (statement->kind == STATEMENT_DO && !term_is(statement->term, TERM_TEXT, "0"));
}

static inline bool is_declaration(const Statement *statement)
{
    return statement->kind == STATEMENT_DECLARATION ||
           (statement->kind == STATEMENT_TEXT && statement->node->spelling->may_declare);
}

/* Text being written, with the places where a long line may be broken. */
typedef struct {
    size_t at;
    int depth;
} Break;

typedef struct {
    Printer *printer;
    GString *text;
    VEC(Break) breaks;
    int depth;
} Line;

typedef enum {
    PREC_COMMA,
    PREC_ASSIGN,
    PREC_CONDITIONAL,
    PREC_OR,
    PREC_AND,
    PREC_BIT_OR,
    PREC_BIT_XOR,
    PREC_BIT_AND,
    PREC_EQUALITY,
    PREC_RELATION,
    PREC_SHIFT,
    PREC_SUM,
    PREC_PRODUCT,
    PREC_PREFIX,
    PREC_POSTFIX
} Precedence;

/* write_term.c */
void write_term(Line *line, const Term *term, Precedence context);
void write_condition(Line *line, const Term *term);

/* macro_match.c: the user's macro that gives the term, with the terms for its arguments. */
typedef struct {
    const Expansion *macro;
    const Expr *whole;
    const Term **arguments;
    const Expr **written; /* the arguments that the user gave */
} MacroMatch;

bool match_macro(Printer *p, const Term *term, MacroMatch *match);

#endif
