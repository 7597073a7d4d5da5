/* A translation unit as RTL sees it: its types, its symbols and their initial data. */
#ifndef RTL_MODULE_H
#define RTL_MODULE_H

#include "rtl/type.h"

typedef enum {
    SYMBOL_FUNCTION,
    SYMBOL_STATIC, /* an object of static or thread storage duration, or a string */
    SYMBOL_LOCAL,  /* an object in the frame of the function that mentions it */
    SYMBOL_LABEL   /* a block whose address is taken */
} SymbolKind;

typedef enum { VISIBILITY_DEFAULT, VISIBILITY_HIDDEN, VISIBILITY_PROTECTED } Visibility;

typedef struct Symbol Symbol;

/* `size` bytes of initial data that hold the address of target + addend, less that of `minus`. */
typedef struct {
    uint64_t offset;
    int size;
    const Symbol *target, *minus;
    int64_t addend;
} Relocation;

struct Symbol {
    SymbolKind kind;
    int id;                /* its index in Module.symbols */
    const char *name;      /* as C writes it; NULL for a string or another unnamed object */
    const char *link_name; /* as the assembler knows it; unique in the module */
    const Type *type;
    uint64_t size, align; /* the size counts an initialized flexible array member */
    const struct Node *declaration;

    bool is_defined, is_external, is_weak, is_thread_local, is_read_only;
    bool is_used;          /* must be emitted even if nothing refers to it */
    bool is_inline_only;   /* its body may be inlined but is never emitted */
    bool may_share_memory; /* another symbol can name the same object: an alias or an asm label */
    bool returns_twice, never_returns, always_inline, never_inline;
    /* A tame function keeps no pointer that it is given, but in a pointer that it returns. It
     * writes only what these say: errno, and the objects that its arguments point into. */
    bool is_tame, writes_errno, writes_arguments;
    bool is_constructor, is_destructor;
    int constructor_priority, destructor_priority; /* 0 if none is given */
    Visibility visibility;
    const char *section, *alias_of;

    const uint8_t *data;         /* `size` bytes, or NULL for zeroes */
    VEC(Relocation) relocations; /* by increasing offset */
    struct Function *function;   /* the body, where a whole module is lowered */
};

typedef struct Module {
    Arena *arena;
    TypeTable *types;
    VEC(Symbol *) symbols;
    VEC(const char *) assembly; /* file-scope asm */
    bool signed_overflow_wraps, strict_aliasing;
    GHashTable *paths;
} Module;

Module *module_new(Arena *arena, TypeTable *types);
Symbol *module_add_symbol(Module *module, SymbolKind kind, const char *name, const Type *type);

#endif
