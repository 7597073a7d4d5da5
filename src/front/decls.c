/*
 * Converts declarations, each when it is first needed, and chooses the definitions to convert.
 * Bodies and the initializers of globals wait in a list, so that only one is under way at a time.
 */
#include "rtl/bits.h"
#include "src/front/printed.h"

#include <string.h>

static guint hash_entity(const void *key)
{
    return clang_hashCursor(((const Entity *)key)->key);
}

static gboolean entities_equal(const void *a, const void *b)
{
    return clang_equalCursors(((const Entity *)a)->key, ((const Entity *)b)->key) != 0;
}

Entity *entity_of(Converter *c, CXCursor declaration)
{
    Entity pattern = {.key = clang_getCanonicalCursor(declaration), .principal = declaration};
    Entity *entity = g_hash_table_lookup(c->entities, &pattern);
    if (!entity) {
        entity = arena_copy(c->scratch, &pattern, sizeof pattern);
        g_hash_table_add(c->entities, entity);
    }
    return entity;
}

static bool has_linkage(CXCursor cursor)
{
    return cursor.kind == CXCursor_FunctionDecl ||
           (cursor.kind == CXCursor_VarDecl &&
            clang_getCursorLinkage(cursor) != CXLinkage_NoLinkage);
}

void start_declarations(Converter *c)
{
    c->entities = arena_hash_table(c->scratch, hash_entity, entities_equal);
    c->labels = location_table_new(c->scratch);
    VEC_EACH (const CXCursor, cursor, c->top_level) {
        if (cursor->kind != CXCursor_FunctionDecl && cursor->kind != CXCursor_VarDecl)
            continue;
        Entity *entity = entity_of(c, *cursor);
        VEC_PUSH(c->scratch, entity->declarations, *cursor);
        entity->principal = *cursor;
    }
}

static bool is_tag(CXCursor cursor)
{
    return cursor.kind == CXCursor_StructDecl || cursor.kind == CXCursor_UnionDecl ||
           cursor.kind == CXCursor_EnumDecl;
}

/* libclang makes up a spelling for what has no name, or lends it that of a typedef. */
static const char *declared_name(Converter *c, CXCursor cursor)
{
    const char *name = take_string(c->arena, clang_getCursorSpelling(cursor));
    if (!*name || strchr(name, '('))
        return NULL;
    if (!is_tag(cursor))
        return name;
    CXType type = clang_getCursorType(cursor);
    return strchr(take_string(c->scratch, clang_getTypeSpelling(type)), ' ') ? name : NULL;
}

static bool is_within_function(CXCursor cursor)
{
    do
        cursor = clang_getCursorLexicalParent(cursor);
    while (is_tag(cursor));
    return cursor.kind == CXCursor_FunctionDecl;
}

static Decl *new_decl(Converter *c, CXCursor cursor, DeclKind kind)
{
    Decl *decl = ARENA_NEW(c->arena, Decl);
    place_node(c, &decl->node, NODE_DECL, cursor);
    decl->kind = kind;
    return decl;
}

static void add_symbol(Converter *c, Decl *decl)
{
    SymbolKind kind = decl->kind == DECL_FUNCTION ? SYMBOL_FUNCTION : SYMBOL_STATIC;
    Symbol *symbol = module_add_symbol(c->unit->module, kind, decl->name, decl->type);
    symbol->declaration = &decl->node;
    const Type *element = decl->type;
    while (element->kind == TYPE_ARRAY)
        element = element->base;
    symbol->is_read_only = (element->qualifiers & (QUAL_CONST | QUAL_VOLATILE)) == QUAL_CONST;
    if (decl->is_local || !decl->name) {
        symbol->link_name =
            arena_printf(c->arena, "%s.%d", decl->name ? decl->name : "literal", symbol->id);
        symbol->is_defined = true;
        VEC_PUSH(c->arena, c->unit->variables, decl);
    }
    decl->symbol = symbol;
    decl->address_taken = true;
}

/* Whether an array or function type only seems so: it is typeof a parameter written as one. */
static bool is_type_of_parameter(Converter *c, CXType type, const Cursors *children)
{
    VEC_EACH (const CXCursor, child, *children) {
        if (!clang_equalTypes(clang_getCursorType(*child), type))
            continue;
        if (child->kind == CXCursor_TypeRef)
            return convert_decl(c, clang_getCursorReferenced(*child))->type->kind == TYPE_POINTER;
        if (child->kind == CXCursor_ParenExpr || child->kind == CXCursor_UnexposedExpr)
            return convert_expr(c, *child)->type->kind == TYPE_POINTER;
    }
    return false;
}

static const Type *declared_type(Converter *c, CXCursor cursor, CXType written)
{
    const Type *type = convert_type(c, written);
    if (type->kind != TYPE_ARRAY && type->kind != TYPE_FUNCTION && !type_is_variably_modified(type))
        return type;
    g_auto(Cursors) children = cursor_children(cursor);
    if (is_type_of_parameter(c, written, &children)) {
        Alias alias = {.identity = arena_printf(c->scratch, "typeof %d", ++c->unique_count)};
        return type_alias(c->types, decayed_type(c, type), &alias);
    }
    bool has_initializer = !clang_Cursor_isNull(clang_Cursor_getVarDeclInitializer(cursor));
    return convert_written_type(c, written, children.at, children.count - has_initializer);
}

static void describe_variable(Converter *c, Entity *entity)
{
    Decl *decl = entity->decl;
    CXCursor cursor = entity->principal;
    decl->type = declared_type(c, cursor, clang_getCursorType(cursor));
    if (clang_Cursor_hasVarDeclGlobalStorage(cursor) == 1) {
        add_symbol(c, decl);
        decl->symbol->is_thread_local = clang_getCursorTLSKind(cursor) != CXTLS_None;
        if (clang_Cursor_getStorageClass(cursor) == CX_SC_Register)
            decl->unsupported = "a global register variable";
    }
}

static void describe_parameter(Converter *c, Entity *entity)
{
    Decl *decl = entity->decl;
    const Type *written =
        declared_type(c, entity->principal, clang_getCursorType(entity->principal));
    if (written->kind == TYPE_ARRAY && !written->aliased)
        decl->first_bound = (Expr *)written->bound;
    decl->type = decayed_type(c, written);
    decl->is_local = true;
}

/* The qualifiers in `int a[restrict]` show only in the spelling of the function's type. */
static unsigned bracket_qualifiers(Converter *c, CXCursor function, int index)
{
    CXType type = clang_getCursorType(function);
    const char *result = take_string(c->scratch, clang_getTypeSpelling(clang_getResultType(type)));
    const char *spelling = take_string(c->scratch, clang_getTypeSpelling(type));
    if (!g_str_has_prefix(spelling, result))
        return 0;
    const Word *word = split_words(c, spelling + strlen(result)) + 1;
    for (; index > 0 && *word->text; index--)
        word = word_after(word_find(word, ","));
    /* The name would go before the first closing parenthesis, if there is one. */
    unsigned qualifiers = 0;
    for (; *word->text && !word_is(word, ",") && !word_is(word, ")"); word++)
        qualifiers = word_qualifier(word) ? qualifiers | word_qualifier(word) : 0;
    return word_is(word, ")") && word_is(word + 1, "*") ? 0 : qualifiers;
}

static void describe_function(Converter *c, Entity *entity)
{
    Decl *decl = entity->decl;
    decl->type = convert_type(c, clang_getCursorType(entity->principal));
    add_symbol(c, decl);
}

static void describe_typedef(Converter *c, Entity *entity)
{
    Decl *decl = entity->decl;
    CXCursor cursor = entity->principal;
    decl->type = declared_type(c, cursor, clang_getTypedefDeclUnderlyingType(cursor));
    long long align = clang_Type_getAlignOf(clang_getCursorType(cursor));
    if (decl->has_attributes && align > 0 && (uint64_t)align != type_align(decl->type))
        decl->align = (uint64_t)align;
}

static void describe_tag(Converter *c, Entity *entity)
{
    entity->decl->type = convert_tag_type(c, entity);
}

static void describe_field(Converter *c, Entity *entity)
{
    entity->decl->type = convert_type(c, clang_getCursorType(entity->principal));
}

static void describe_enumerator(Converter *c, Entity *entity)
{
    Decl *decl = entity->decl;
    decl->type = convert_type(c, clang_getCursorType(entity->principal));
    decl->value =
        bits_wrap(decl->type, bits_from_signed(clang_getEnumConstantDeclValue(entity->principal)));
}

static const struct {
    enum CXCursorKind theirs;
    DeclKind ours;
    void (*describe)(Converter *c, Entity *entity);
} KINDS[] = {{CXCursor_VarDecl, DECL_VARIABLE, describe_variable},
             {CXCursor_ParmDecl, DECL_PARAMETER, describe_parameter},
             {CXCursor_FunctionDecl, DECL_FUNCTION, describe_function},
             {CXCursor_TypedefDecl, DECL_TYPEDEF, describe_typedef},
             {CXCursor_StructDecl, DECL_TAG, describe_tag},
             {CXCursor_UnionDecl, DECL_TAG, describe_tag},
             {CXCursor_EnumDecl, DECL_TAG, describe_tag},
             {CXCursor_FieldDecl, DECL_FIELD, describe_field},
             {CXCursor_EnumConstantDecl, DECL_ENUMERATOR, describe_enumerator}};

static void choose_principal(Entity *entity)
{
    CXCursor definition = clang_getCursorDefinition(entity->principal);
    if (entity->key.kind == CXCursor_TypedefDecl)
        entity->principal = entity->key; /* a repeated typedef may be defined by itself */
    else if (definition.kind == entity->key.kind && entity->key.kind != CXCursor_ParmDecl)
        entity->principal = definition;
}

/* Whether it is a function whose body is not wanted. */
static bool is_left_out(Converter *c, CXCursor cursor)
{
    GHashTable *wanted = c->options->only_bodies;
    return wanted && cursor.kind == CXCursor_FunctionDecl &&
           !g_hash_table_contains(wanted, take_string(c->scratch, clang_getCursorSpelling(cursor)));
}

static void finish_global(Converter *c, Entity *entity)
{
    VEC_EACH (const CXCursor, declaration, entity->declarations)
        apply_attributes(c, entity->decl, *declaration);
    if (!entity->declarations.count)
        apply_attributes(c, entity->decl, entity->principal);
    apply_linkage(c, entity);
    if (!entity->decl->symbol->is_defined)
        return;
    if (entity->decl->kind == DECL_VARIABLE)
        VEC_PUSH(c->arena, c->unit->variables, entity->decl);
    if (wants_object_code(c) || is_left_out(c, entity->principal))
        VEC_PUSH(c->scratch, c->unconverted_definitions, entity);
}

Decl *convert_decl(Converter *c, CXCursor declaration)
{
    Entity *entity = entity_of(c, declaration);
    size_t row = 0;
    while (row < G_N_ELEMENTS(KINDS) && KINDS[row].theirs != declaration.kind)
        row++;
    if (entity->decl || row == G_N_ELEMENTS(KINDS))
        return entity->decl;

    choose_principal(entity);
    CXCursor cursor = entity->principal;
    Decl *decl = entity->decl = new_decl(c, cursor, KINDS[row].ours);
    decl->name = declared_name(c, cursor);
    decl->is_local = !has_linkage(cursor) && is_within_function(cursor);
    decl->has_attributes = clang_Cursor_hasAttrs(cursor);
    KINDS[row].describe(c, entity);
    if (has_linkage(cursor))
        finish_global(c, entity);
    else
        apply_attributes(c, decl, cursor);
    return decl;
}

Decl *convert_label(Converter *c, CXCursor label)
{
    CXSourceLocation location = clang_getCursorLocation(label);
    Decl *decl = g_hash_table_lookup(c->labels, &location);
    if (!decl) {
        decl = new_decl(c, label, DECL_LABEL);
        decl->name = take_string(c->arena, clang_getCursorSpelling(label));
        decl->type = type_basic(c->types, TYPE_VOID);
        decl->is_local = true;
        g_hash_table_insert(c->labels, arena_copy(c->scratch, &location, sizeof location), decl);
    }
    return decl;
}

Decl *add_compound_literal(Converter *c, CXCursor literal, const Type *type)
{
    Decl *decl = new_decl(c, literal, DECL_VARIABLE);
    decl->type = type;
    decl->is_local = c->function != NULL;
    if (!decl->is_local)
        add_symbol(c, decl);
    return decl;
}

static const char *name_key(Converter *c, const char *name, bool is_a_tag)
{
    return is_a_tag ? arena_printf(c->scratch, "tag %s", name) : name;
}

static enum CXChildVisitResult index_name(CXCursor cursor, CXCursor parent G_GNUC_UNUSED,
                                          void *converter)
{
    Converter *c = converter;
    if (!is_tag(cursor) && cursor.kind != CXCursor_TypedefDecl && !has_linkage(cursor))
        return CXChildVisit_Continue;
    const char *name = declared_name(c, cursor);
    if (name)
        g_hash_table_insert(c->file_scope_names, (char *)name_key(c, name, is_tag(cursor)),
                            entity_of(c, cursor));
    return is_tag(cursor) ? CXChildVisit_Recurse : CXChildVisit_Continue;
}

Decl *find_at_file_scope(Converter *c, const char *name, bool is_a_tag)
{
    if (!c->file_scope_names) {
        c->file_scope_names = arena_hash_table(c->scratch, g_str_hash, g_str_equal);
        clang_visitChildren(clang_getTranslationUnitCursor(c->translation), index_name, c);
    }
    const Entity *entity = g_hash_table_lookup(c->file_scope_names, name_key(c, name, is_a_tag));
    return entity ? convert_decl(c, entity->principal) : NULL;
}

static void convert_parameters(Converter *c, Decl *function, CXCursor definition)
{
    for (int i = 0; i < clang_Cursor_getNumArguments(definition); i++) {
        CXCursor cursor = clang_Cursor_getArgument(definition, i);
        Decl *param = convert_decl(c, cursor);
        if (clang_getArrayElementType(clang_getCursorType(cursor)).kind != CXType_Invalid)
            param->type =
                type_qualified(c->types, param->type, bracket_qualifiers(c, definition, i));
        VEC_PUSH(c->arena, function->params, param);
    }
    /* Only now are the bounds in the parameters' types known. */
    CXType type = clang_getCursorType(definition);
    g_hash_table_remove(c->converted_types, &type);
    function->type = function->symbol->type = convert_type(c, type);
}

void initialize_variable(Converter *c, Decl *decl, CXCursor declaration)
{
    CXCursor initializer = clang_Cursor_getVarDeclInitializer(declaration);
    if (clang_Cursor_isNull(initializer))
        return;
    c->in_static_data = decl->symbol != NULL;
    decl->init = convert_initializer(c, initializer, decl->type);
    c->in_static_data = false;
}

/* A definition whose body is not wanted is left a declaration, whose range ends at the body. */
static void leave_out_body(Converter *c, Decl *function, CXCursor body)
{
    SourceRange *range = &function->node.range,
                inner = source_range(c, clang_getCursorExtent(body));
    if (inner.file == range->file && inner.begin > range->begin)
        range->end = inner.begin;
}

static void convert_definition(Converter *c, const Entity *entity)
{
    Decl *decl = entity->decl;
    c->definition = entity->principal;
    c->printed = NULL;
    c->local_types.count = 0;
    c->function = decl->kind == DECL_FUNCTION ? decl : NULL;
    if (!c->function) {
        initialize_variable(c, decl, c->definition);
        return;
    }
    g_auto(Cursors) children = cursor_children(c->definition);
    if (!children.count || VEC_LAST(children).kind != CXCursor_CompoundStmt)
        return; /* an alias */
    convert_parameters(c, decl, c->definition);
    if (is_left_out(c, c->definition)) {
        leave_out_body(c, decl, VEC_LAST(children));
        return;
    }
    decl->body = arena_copy(c->arena, convert_stmt(c, VEC_LAST(children)), sizeof(Stmt));
    decl->body->node.origin.node = &decl->body->node;
}

static bool is_chosen(Converter *c, const SourceFile *file)
{
    const FrontOptions *options = c->options;
    return file == c->unit->main_file ||
           (file && options->wants_header && options->wants_header(file, options->context));
}

/* Whether a declaration can matter even if nothing refers to it. */
static bool is_root(Converter *c, CXCursor cursor)
{
    bool is_function = cursor.kind == CXCursor_FunctionDecl;
    if ((!is_function && cursor.kind != CXCursor_VarDecl) || is_left_out(c, cursor))
        return false;
    bool is_definition = is_function ? clang_isCursorDefinition(cursor) : defines_variable(cursor);
    if (!is_definition && !clang_Cursor_hasAttrs(cursor))
        return false;
    const SourceFile *file = source_file_at(c, clang_getCursorLocation(cursor));
    /* An attribute may make it the alias of something else. */
    if (!is_definition)
        return (!is_function || wants_object_code(c)) && file && !file->is_system;
    if (is_chosen(c, file))
        return true;
    return wants_object_code(c) && (clang_getCursorLinkage(cursor) == CXLinkage_External ||
                                    (clang_Cursor_hasAttrs(cursor) && file && !file->is_system));
}

static void add_file_scope_asm(Converter *c, CXCursor cursor)
{
    const Word *word = printed_declaration(c, cursor);
    if (word_is(word, "__asm"))
        VEC_PUSH(c->arena, c->unit->module->assembly,
                 decode_printed_string(c->arena, word[2].text));
}

static void list_functions(Converter *c)
{
    for (int i = 0; i < c->top_level.count; i++) {
        CXCursor cursor = c->top_level.at[i];
        if (cursor.kind != CXCursor_FunctionDecl || !clang_isCursorDefinition(cursor))
            continue;
        const Entity *entity = entity_of(c, cursor);
        Decl *decl = entity->decl;
        if (!decl || !decl->body || !clang_equalCursors(entity->principal, cursor))
            continue;
        /* A struct that the result type declares comes just before the function, within it. */
        int previous = i - 1;
        while (previous >= 0 && is_tag(c->top_level.at[previous]))
            previous--;
        widen_to_leading_macros(c, &decl->node.range,
                                previous < 0 ? clang_getNullCursor() : c->top_level.at[previous]);
        VEC_PUSH(c->arena, c->unit->functions, decl);
    }
}

void convert_definitions(Converter *c)
{
    VEC_EACH (const CXCursor, cursor, c->top_level) {
        if (cursor->kind == CXCursor_UnexposedDecl && wants_object_code(c))
            add_file_scope_asm(c, *cursor);
        if (!is_root(c, *cursor))
            continue;
        const Decl *decl = convert_decl(c, *cursor);
        Entity *entity = entity_of(c, *cursor);
        if (decl->kind == DECL_FUNCTION && !wants_object_code(c) &&
            clang_equalCursors(entity->principal, *cursor))
            VEC_PUSH(c->scratch, c->unconverted_definitions, entity);
    }
    for (int i = 0; i < c->unconverted_definitions.count; i++)
        convert_definition(c, c->unconverted_definitions.at[i]);
    list_functions(c);
}
