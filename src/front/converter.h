/*
 * What the files of the front end share. A declaration is converted when something first refers to
 * it, so most of what the headers hold never is. docs/front-end.md lists what libclang hides and
 * how each such thing is recovered.
 */
#ifndef SRC_FRONT_CONVERTER_H
#define SRC_FRONT_CONVERTER_H

#include "src/front/cursor.h"
#include "src/front/front.h"

/* A file in memory that every parse includes first. It is no part of the unit. */
#define PRELUDE_NAME "/c2copt-prelude.h"

/* All that is known of one declared thing. */
typedef struct {
    CXCursor key;               /* its canonical cursor */
    VEC(CXCursor) declarations; /* of a function or global variable, at file scope */
    CXCursor principal;         /* the definition, else the declaration with the fullest type */
    Decl *decl;                 /* NULL until something refers to it */
    Record *record;
    const Field *field;
} Entity;

typedef struct {
    Arena *arena, *scratch; /* the unit's, and one that ends with the conversion */
    Arena *code;            /* for expressions and statements */
    const FrontOptions *options;
    CXTranslationUnit translation;
    Cursors top_level; /* the declarations at file scope */
    Unit *unit;
    TypeTable *types;
    const DataModel *model;
    bool has_gnu_inline; /* `inline` means what it did in GNU C89 */
    int unique_count;

    GHashTable *files, *entities, *converted_types, *bounds, *labels, *file_scope_names;
    VEC(Entity *) unfilled_records, unconverted_definitions;

    /* Of the definition being converted. */
    CXCursor definition;
    Decl *function;
    bool in_static_data;
    VEC(Decl *) local_types;
    struct Printed *printed;
} Converter;

static inline bool wants_object_code(const Converter *c)
{
    return c->options->bodies == BODIES_REACHABLE;
}

/* model.c */
extern const char MODEL_PROBE[];
/* Reads the answers to MODEL_PROBE, takes it out of top_level, and makes the type table. */
bool read_data_model(Converter *c);

/* source.c */
void record_preprocessing(Converter *c, const Cursors *cursors);
const SourceFile *source_file_at(Converter *c, CXSourceLocation location);
SourceRange source_range(Converter *c, CXSourceRange extent);
void place_node(Converter *c, Node *node, NodeClass class, CXCursor cursor);
void place_point(Converter *c, Node *node, CXSourceLocation location);
/* Makes `node` run from the start of `first` to the end of `last`. */
void place_node_between(Node *node, NodeClass class, const Node *first, const Node *last);
/* Takes in the macros that come directly before the range, and after the declaration `previous`. */
void widen_to_leading_macros(Converter *c, SourceRange *range, CXCursor previous);

/* types.c */
void start_types(Converter *c);
/* TYPE_OPAQUE if the type is not a basic one. */
TypeKind basic_kind(CXType type);
const Type *convert_type(Converter *c, CXType type);
/* The type of a declaration or cast, whose bounds and typeof operands are the given children. */
const Type *convert_written_type(Converter *c, CXType type, const CXCursor *children, int count);
const Type *convert_tag_type(Converter *c, Entity *tag);
const Type *typedef_alias(Converter *c, const Decl *decl);
const Type *decayed_type(Converter *c, const Type *type);
/* Gives their fields to the records met so far. */
void fill_records(Converter *c);

/* decls.c */
void start_declarations(Converter *c);
Entity *entity_of(Converter *c, CXCursor declaration);
Decl *convert_decl(Converter *c, CXCursor declaration);
Decl *convert_label(Converter *c, CXCursor label);
Decl *add_compound_literal(Converter *c, CXCursor literal, const Type *type);
/* The typedef, function or variable, or else the tag, that a name means at file scope; or NULL. */
Decl *find_at_file_scope(Converter *c, const char *name, bool is_a_tag);
void initialize_variable(Converter *c, Decl *decl, CXCursor declaration);
void convert_definitions(Converter *c);

/* attributes.c */
void apply_attributes(Converter *c, Decl *decl, CXCursor declaration);
/* What the field's own attributes ask for: 0 if nothing, UINT64_MAX if that cannot be read. */
uint64_t field_alignment(Converter *c, CXCursor field);
bool defines_variable(CXCursor declaration);
void apply_linkage(Converter *c, const Entity *entity);
void mark_shared_memory(Converter *c);

/* exprs.c */
Expr *new_expr(Converter *c, CXCursor cursor, ExprKind kind);
Expr *wrap_expr(Converter *c, CXCursor cursor, ExprKind kind, Expr *operand);
void set_operands(Converter *c, Expr *expr, Expr *const *operands, int count);
Expr *make_unsupported(Expr *expr, const char *what);
Expr *unsupported_expr(Converter *c, CXCursor cursor, const char *what);
Expr *convert_expr(Converter *c, CXCursor cursor);
/* For a place where an array decays. */
Expr *convert_value(Converter *c, CXCursor cursor);
void mark_address_taken(const Expr *lvalue);
/* Marks every variable that is named within the cursor, which will not be converted. */
void mark_all_named(Converter *c, CXCursor cursor);
const Field *referenced_field(Converter *c, CXCursor reference);
/* Makes `member` select the field that a cursor refers to, and returns it. */
Expr *select_member(Converter *c, Expr *member, Expr *base, CXCursor reference);

/* builtins.c */
Expr *convert_call(Converter *c, CXCursor cursor, const Cursors *children);
Expr *convert_builtin(Converter *c, CXCursor cursor, const Cursors *children);
Expr *convert_sizeof(Converter *c, CXCursor cursor, const Cursors *children);
Expr *convert_generic(Converter *c, CXCursor cursor, const Cursors *children);

/* literals.c */
Expr *convert_number(Converter *c, CXCursor cursor);
Expr *convert_string(Converter *c, CXCursor cursor);
/* The bytes of a narrow string literal as clang prints one. */
const char *decode_printed_string(Arena *arena, const char *literal);

/* initializers.c */
Expr *convert_initializer(Converter *c, CXCursor cursor, const Type *type);

/* stmts.c */
Stmt *convert_stmt(Converter *c, CXCursor cursor);

#endif
