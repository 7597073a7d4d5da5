/*
 * Types as every build sees them. libclang shows `REAL x` as a double if REAL is a macro; here the
 * declaration's own tokens turn it into an alias named REAL, marked as varying if the macro does.
 * What may vary and has no name that is right inside the function becomes a nameless alias.
 */
#include "src/lower/arithmetic.h"
#include "src/spell/internal.h"

static const char *const NOT_TYPE_WORDS = "static extern auto register typedef inline __inline "
                                          "__inline__ _Noreturn _Thread_local __thread "
                                          "const __const volatile __volatile__ restrict __restrict "
                                          "__restrict__ __extension__ __attribute__ "
                                          "__attribute _Alignas __declspec";

static bool is_derived(const Type *type)
{
    return !type->aliased && type->base && type->kind != TYPE_COMPLEX;
}

/* The type that the specifiers of a declaration give, before its declarator adds to it. */
static const Type *specified_type(const Type *type)
{
    while (is_derived(type))
        type = type->base;
    return type;
}

static const Type *with_specified_type(TypeTable *types, const Type *type, const Type *specified)
{
    if (!is_derived(type))
        return type_qualified(types, specified, type->qualifiers);
    return type_with_base(types, type, with_specified_type(types, type->base, specified));
}

static const Type *made_volatile(TypeTable *types, const Type *type)
{
    if (type->kind == TYPE_POINTER || type->kind == TYPE_ARRAY)
        type = type_with_base(types, type, made_volatile(types, type->base));
    return type_qualified(types, type, QUAL_VOLATILE);
}

static bool declaration_varies(Speller *speller, const Decl *decl)
{
    return decl->name && !decl->is_local && decl->node.range.file &&
           macros_declaration_varies(speller->macros, decl->name, decl->node.range,
                                     (SourceRange){0});
}

static bool is_from_system(const Decl *decl)
{
    return !decl->node.range.file || decl->node.range.file->is_system;
}

static const Type *generic_alias(Speller *speller, const Type *type)
{
    const Decl *decl = (const Decl *)type->alias.declaration;
    Alias alias = type->alias;
    if (!decl)
        return type_unknown(speller->types, type, type);
    bool is_typedef = decl->kind == DECL_TYPEDEF;
    const Type *aliased = is_typedef ? spelled_type_of(speller, decl) : type->aliased;
    alias.varies = !is_typedef || is_from_system(decl) || declaration_varies(speller, decl);
    if (decl->is_local && !alias.varies && !decl->has_attributes)
        return aliased;
    /* Another C library has other private names. */
    if (decl->is_local || (is_from_system(decl) && alias.name && alias.name[0] == '_'))
        alias.name = NULL;
    return type_alias(speller->types, aliased, &alias);
}

static const Type *generic_type(Speller *speller, const Type *type)
{
    const Type *generic = g_hash_table_lookup(speller->generic_types, type);
    if (generic)
        return generic;
    const Decl *tag = type->record ? (const Decl *)type->record->declaration : NULL;
    if (type->aliased)
        generic = type_qualified(speller->types, generic_alias(speller, type), type->qualifiers);
    else if (is_derived(type))
        generic = type_with_base(speller->types, type, generic_type(speller, type->base));
    else if (tag && (tag->is_local || !tag->node.range.file))
        generic = type_unknown(speller->types, type, tag);
    else
        generic = type;
    g_hash_table_insert(speller->generic_types, (void *)type, (void *)generic);
    return generic;
}

/* Narrows [*first, *end) to the words that name the type. */
static void find_type_words(const TokenIndex *tokens, int *first, int *end)
{
    int low = *end, high = *end;
    for (int at = *first; at < *end; at = MAX(at, tokens->facts[at].partner) + 1)
        if (token_at(tokens, at)->kind == TOKEN_NAME &&
            !word_is_one_of(token_at(tokens, at)->text, NOT_TYPE_WORDS)) {
            low = MIN(low, at);
            high = at + 1;
        }
    *first = low;
    *end = high;
}

static bool may_hide_volatile(Speller *speller, const TokenIndex *tokens, int first, int end)
{
    if (!tokens_vary(tokens, first, end))
        return false;
    const char *text = tokens_text(tokens, first, end);
    return macros_facts(speller->macros, tokens->arena, text, strlen(text)).may & MAY_BE_VOLATILE;
}

/* Whether the macros in the text of a distant declaration still mean the same in any function. */
static bool macros_are_settled(Speller *speller, const TokenIndex *tokens, int first, int end)
{
    VEC_EACH (Expansion *const, expansion, tokens->expanded->expansions)
        if ((*expansion)->first >= first && (*expansion)->end <= end &&
            !macros_is_settled(speller->macros, (*expansion)->name))
            return false;
    return true;
}

const Type *type_as_written(Speller *speller, const Type *type, const TokenIndex *tokens, int first,
                            int end, bool is_here)
{
    TypeTable *types = speller->types;
    type = generic_type(speller, type);
    int words = first, words_end = end;
    find_type_words(tokens, &words, &words_end);
    const Type *specified = specified_type(type)->unqualified;
    bool varies = false, has_macro = false;
    for (int at = words; at < words_end; at++) {
        varies |= tokens->facts[at].varying != NULL;
        has_macro |= tokens_invocation_within(tokens, at, words_end) != NULL;
    }
    bool has_name = has_macro && !tokens_cut(tokens, words) && !tokens_cut(tokens, words_end) &&
                    tokens_find(tokens, words, words_end, "({") == words_end &&
                    (is_here || macros_are_settled(speller, tokens, words, words_end));
    if (has_name && (varies || type_is_nameable(specified))) {
        Alias alias = {.name = tokens_text(tokens, words, words_end), .varies = varies};
        const Type *aliased =
            varies && specified->base ? type_unknown(types, specified, specified) : specified;
        specified = type_alias(types, aliased, &alias);
    } else if (varies) {
        specified = type_unknown(types, specified, arena_alloc(speller->unit->arena, 1));
    }
    if (may_hide_volatile(speller, tokens, first, end))
        specified = type_qualified(types, specified, QUAL_VOLATILE);
    return with_specified_type(types, type, specified);
}

static bool opens_record(const TokenIndex *tokens, int brace)
{
    for (int at = MAX(brace - 2, 0); at < brace; at++)
        if (word_is_one_of(token_at(tokens, at)->text, "struct union"))
            return true;
    return false;
}

static bool is_parameter_list(const TokenIndex *tokens, int at)
{
    return tokens_have(tokens, at, "(") &&
           tokens_have(tokens, tokens->facts[at].partner + 1, "{") &&
           !tokens_have(tokens, at - 1, "__attribute__");
}

static bool ends_function(const TokenIndex *tokens, int at)
{
    int before_body = tokens->facts[at].partner - 1;
    return tokens_have(tokens, at, "}") && tokens_have(tokens, before_body, ")") &&
           is_parameter_list(tokens, tokens->facts[before_body].partner);
}

/* The token that declares it. One invocation may make several declarations: -1 if that leaves a
 * doubt. */
static int find_own_name(const TokenIndex *tokens, const Decl *decl)
{
    int found = -1;
    bool is_past_its_declaration = false;
    for (int at = 0; decl->name && at < tokens->count; at++) {
        bool is_member = decl->kind == DECL_FIELD;
        if (tokens_have(tokens, at, "{") ? !is_member || !opens_record(tokens, at)
                                         : is_member && is_parameter_list(tokens, at))
            at = MAX(at, tokens->facts[at].partner);
        is_past_its_declaration |= found >= 0 && tokens_have(tokens, at, ";");
        if (!tokens_have(tokens, at, decl->name) || tokens_have(tokens, at - 1, "struct"))
            continue;
        if (is_past_its_declaration)
            return -1;
        found = found < 0 ? at : found;
    }
    return found;
}

static const Type *type_from_own_text(Speller *speller, const Decl *decl)
{
    Arena *arena = arena_new();
    const char *reason;
    const Expanded *expanded = macros_expand(speller->macros, arena, decl->node.range, &reason);
    const TokenIndex *tokens = expanded ? tokens_index(arena, expanded, false) : NULL;
    int name = tokens ? find_own_name(tokens, decl) : -1;
    const Type *type = generic_type(speller, decl->type);
    if (name >= 0) {
        int first = name;
        while (first > 0 && !tokens_have(tokens, first - 1, ";") &&
               !tokens_have(tokens, first - 1, "{") && !ends_function(tokens, first - 1))
            first = MIN(first - 1, tokens->facts[first - 1].partner);
        type = type_as_written(speller, decl->type, tokens, first,
                               specifiers_end(tokens, first, name), false);
    } else if (!tokens || tokens_vary(tokens, 0, tokens->count)) {
        type = type_unknown(speller->types, type, decl);
    }
    arena_free(arena);
    return type;
}

static GHashTable *find_inactive_volatiles(const Unit *unit, const SourceFile *file)
{
    GHashTable *names = arena_hash_table(unit->arena, g_str_hash, g_str_equal);
    VEC_EACH (const SourceRange, skipped, unit->preprocessing->skipped) {
        if (skipped->file != file)
            continue;
        Scanner scanner = {file->text, skipped->begin, skipped->end};
        bool is_volatile = false;
        for (Token token; (token = lex_token(&scanner)).kind != TOKEN_END;) {
            if (is_volatile)
                g_hash_table_add(names, (void *)token.text);
            is_volatile = !token_is(&token, ";") &&
                          (is_volatile || word_is_one_of(token.text, "volatile _Atomic") ||
                           g_str_has_prefix(token.text, "atomic_"));
        }
    }
    return names;
}

/* Whether an inactive branch of its file has a declaration of the name that may be volatile. */
static bool may_be_volatile_elsewhere(Speller *speller, const Decl *decl)
{
    const SourceFile *file = decl->node.range.file;
    GHashTable *names = g_hash_table_lookup(speller->inactive_volatiles, file);
    if (!names) {
        names = find_inactive_volatiles(speller->unit, file);
        g_hash_table_insert(speller->inactive_volatiles, (void *)file, names);
    }
    return g_hash_table_contains(names, decl->name);
}

const Type *spelled_own_type(Speller *speller, const Decl *decl)
{
    /* A definition's range holds its whole body, of which only the start matters. */
    Decl head = *decl;
    if (decl->body && decl->body->node.range.file == decl->node.range.file &&
        decl->body->node.range.begin > decl->node.range.begin)
        head.node.range.end = decl->body->node.range.begin;
    return type_from_own_text(speller, &head);
}

static const Type *find_declared_type(Speller *speller, const Decl *decl)
{
    if (!is_from_system(decl)) {
        const Type *type = spelled_own_type(speller, decl);
        if (!declaration_varies(speller, decl))
            return type;
        if (decl->kind != DECL_TYPEDEF || type->base)
            type = type_unknown(speller->types, type, decl);
        return decl->kind != DECL_FUNCTION && may_be_volatile_elsewhere(speller, decl)
                   ? made_volatile(speller->types, type)
                   : type;
    }
    const Type *type = generic_type(speller, decl->type);
    /* libclang gives library functions `unsigned long` for size_t; members differ between
     * libraries. */
    const Type *core = specified_type(type);
    bool is_long = !core->aliased && (core->kind == TYPE_LONG || core->kind == TYPE_ULONG);
    bool varies = decl->kind == DECL_FIELD || (decl->kind == DECL_FUNCTION && is_long);
    return varies ? type_unknown(speller->types, type, decl) : type;
}

const Type *spelled_type_of(Speller *speller, const Decl *decl)
{
    const Type *type = g_hash_table_lookup(speller->declared_types, decl);
    if (!type) {
        type = find_declared_type(speller, decl);
        g_hash_table_insert(speller->declared_types, (void *)decl, (void *)type);
    }
    return type;
}

const Type *spelled_type_of_field(Speller *speller, const Field *field)
{
    if (!field->declaration || !field->name)
        return generic_type(speller, field->type);
    return spelled_type_of(speller, (const Decl *)field->declaration);
}

const Type *type_of_varying_constant(Spelled *spelled, const Expr *expr)
{
    TypeTable *types = spelled->speller->types;
    const Type *type =
        expr->type->kind == TYPE_ARRAY ? type_pointer(types, expr->type->base) : expr->type;
    const char *text =
        intern(tokens_text(spelled->tokens, expr->node.spelling->first, expr->node.spelling->end));
    return type_nameless(types, type_unknown(types, type, text), text, NULL);
}
