/*
 * Our typed syntax tree, which front/ builds from libclang's. It follows the source: parentheses
 * are nodes, and implicit conversions are not. Lowering works those out again, since they may
 * differ in another build. Typedefs and enums are aliases of their types.
 */
#ifndef SRC_AST_H
#define SRC_AST_H

#include "rtl/rtl.h"

typedef struct SourceFile {
    const char *name;
    const char *text;
    size_t length;
    bool is_system;
    struct Source *source; /* where the bytes of the main file came from; see src/source.h */
} SourceFile;

/* Bytes [begin, end) of a file, widened to whole macro invocations. `file` is NULL for builtins. */
typedef struct {
    const SourceFile *file;
    size_t begin, end;
} SourceRange;

typedef enum { NODE_EXPR, NODE_STMT, NODE_DECL } NodeClass;

/* The first member of every Expr, Stmt and Decl. */
typedef struct Node {
    NodeClass class;
    Origin origin; /* whose `node` is this one */
    SourceRange range;
    struct Spelling *spelling; /* how it is written; src/spell/ adds it for the C route */
} Node;

typedef struct Expr Expr;
typedef struct Stmt Stmt;
typedef struct Decl Decl;

typedef enum {
    EXPR_NUMBER,   /* an integer, character or floating literal: bits */
    EXPR_CONSTANT, /* sizeof, _Alignof, offsetof and the like, with a known value: bits */
    EXPR_STRING,   /* also __func__: bytes, of the size of `type` */
    EXPR_NAME,     /* decl */
    EXPR_PAREN,    /* also __extension__: operands[0] */
    EXPR_UNARY,    /* op (OP_NEG, OP_COMPLEMENT, OP_NOT, or OP_MOVE for plus), operands[0] */
    EXPR_BINARY,   /* op (OP_ADD to OP_GE, for pointers too), operands[0] and [1] */
    EXPR_AND,
    EXPR_OR,
    EXPR_COMMA,
    EXPR_ASSIGN, /* op (OP_MOVE for plain =), operands[0] and [1] */
    EXPR_PREFIX, /* ++ and --: op (OP_ADD or OP_SUB), operands[0] */
    EXPR_POSTFIX,
    EXPR_CONDITIONAL, /* three operands; two for GNU a ?: b */
    EXPR_ADDRESS,
    EXPR_DEREF,
    EXPR_INDEX,  /* operands as written: either may be the pointer */
    EXPR_MEMBER, /* operands[0], is_arrow, members (the anonymous ones on the way, then the named)
                  */
    EXPR_CALL,   /* the callee, then the arguments */
    EXPR_CAST,   /* to `type` */
    EXPR_SIZEOF_VLA,       /* written_type, and operands[0] if it has an operand to evaluate */
    EXPR_COMPOUND_LITERAL, /* decl: an unnamed variable with its initializer */
    EXPR_INITIALIZER,      /* a braced list: entries */
    EXPR_STATEMENTS,       /* GNU ({ }): body */
    EXPR_LABEL_ADDRESS,    /* decl */
    EXPR_CHOICE,           /* _Generic and __builtin_choose_expr: operands[0] is the chosen one */
    EXPR_IMAGINARY,        /* an imaginary literal: operands[0] */
    EXPR_REAL_PART,
    EXPR_IMAG_PART,
    /* A builtin that is not a call, such as va_arg or an atomic: name, operands as written. The
     * operand of an offsetof that is not constant is the member's address from a null pointer. */
    EXPR_BUILTIN,
    EXPR_UNSUPPORTED /* name says what it is; the operands are whatever expressions it holds */
} ExprKind;

/*
 * One scalar, string or struct of a braced list, and where it goes. Later entries win, and one
 * whose value is an empty list makes its part zero again. The entries of a GNU range share their
 * value.
 */
typedef struct {
    uint64_t bit_offset;
    const Field *bit_field; /* or NULL */
    const Type *type;
    Expr *value;
} InitEntry;

static inline uint64_t entry_width(const InitEntry *entry)
{
    return entry->bit_field ? (uint64_t)entry->bit_field->bit_width : type_size(entry->type) * 8;
}

struct Expr {
    Node node;
    ExprKind kind;
    Op op;
    bool is_arrow;
    const Type *type; /* before arrays decay; array and function parameters are pointers */
    VEC(Expr *) operands;
    union {
        Bits bits;
        const uint8_t *bytes;
        Decl *decl;
        Stmt *body;
        const char *name;
        const Type *written_type;
        VEC(const Field *) members;
        VEC(InitEntry) entries;
    };
};

typedef enum {
    STMT_EMPTY,
    STMT_EXPR,    /* expr */
    STMT_DECL,    /* decls: the variables, typedefs, functions and tags that it declares */
    STMT_BLOCK,   /* children */
    STMT_IF,      /* expr, body, otherwise */
    STMT_WHILE,   /* expr, body */
    STMT_DO,      /* body, expr */
    STMT_FOR,     /* init, expr, step (each may be NULL), body */
    STMT_SWITCH,  /* expr, body */
    STMT_CASE,    /* expr (and `step` for the end of a GNU range), low, high, body */
    STMT_DEFAULT, /* body */
    STMT_LABEL,   /* label, body */
    STMT_GOTO,    /* label, or expr when computed */
    STMT_BREAK,
    STMT_CONTINUE,
    STMT_RETURN,     /* expr or NULL */
    STMT_ASM,        /* assembly; text is the template if there are no operands, else NULL */
    STMT_UNSUPPORTED /* text says what it is */
} StmtKind;

typedef struct {
    const char *constraint;
    Expr *expr;
} AsmOperand;

typedef struct {
    const char *template;
    VEC(AsmOperand) operands; /* the outputs, then the inputs */
    VEC(const char *) clobbers;
} Assembly;

struct Stmt {
    Node node;
    StmtKind kind;
    Expr *expr, *step;
    Stmt *init, *body, *otherwise;
    Decl *label;
    const char *text;
    union {
        VEC(Stmt *) children;
        VEC(Decl *) decls;
        const Assembly *assembly;
        struct {
            Bits low, high;
        };
    };
};

typedef enum {
    DECL_VARIABLE,
    DECL_PARAMETER,
    DECL_FUNCTION,
    DECL_TYPEDEF,
    DECL_TAG, /* a struct, union or enum */
    DECL_FIELD,
    DECL_ENUMERATOR,
    DECL_LABEL
} DeclKind;

/*
 * One entity: all the declarations of a global share a Decl, whose range is that of the definition
 * if there is one. Alias.declaration, Record.declaration and Field.declaration point to Decls.
 */
struct Decl {
    Node node;
    DeclKind kind;
    const char *name;
    const Type *type; /* of a parameter: as declared, with arrays and functions made pointers */
    bool is_local;    /* declared in a function or its parameter list, and not extern */
    bool has_attributes;
    bool address_taken;      /* by &, array decay, asm or a builtin; always set if not automatic */
    Symbol *symbol;          /* of a function, or of a variable that is not automatic; else NULL */
    uint64_t align;          /* from _Alignas or an attribute, or 0 */
    Decl *cleanup;           /* the function that its cleanup attribute names */
    const char *unsupported; /* why no code or data can be made for it, or NULL */
    Expr *init;              /* a global has it only with BODIES_REACHABLE */
    Expr *first_bound;       /* of an array parameter, if variable: the pointer type has lost it */
    Bits value;              /* of an enumerator */

    /* Of a function definition. */
    VEC(Decl *) params;
    Stmt *body;
    bool calls_setjmp; /* or another function that returns twice */
};

typedef struct Unit {
    Arena *arena;
    Module *module;
    const SourceFile *main_file;
    VEC(Decl *) functions; /* the definitions, in source order */
    VEC(Decl *) variables; /* those of static storage that the unit defines, local ones too */
    struct Preprocessing *preprocessing; /* see src/text/preprocessing.h */
    struct AddedSymbols *added_symbols;  /* see src/lower/data.c */
} Unit;

#endif
