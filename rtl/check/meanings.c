/*
 * A term records an operation, its types and its operands, so equal terms are equal in every build.
 * The only algebra is that of C's synonyms: `p + i` and `&p[i]`, `*p` and `p[0]`, `a != b` and
 * `!(a == b)`, and conversions that change nothing.
 */
#include "rtl/check/meanings.h"

#include <string.h>

enum { TERM_NAME = -1, TERM_TYPE = -2, TERM_MEMBER = -3 };
enum { NAME_CHUNK_BYTES = 1024 };

const Term *meaning_node(Meanings *m, int kind, uint64_t number, const Term *left,
                         const Term *right)
{
    return term_intern(&m->terms,
                       (Term){.kind = kind, .bits.low = number, .left = left, .right = right});
}

static const Term *pair(Meanings *m, const Term *left, const Term *right)
{
    return meaning_node(m, TERM_PAIR, 0, left, right);
}

static const Term *name(Meanings *m, const char *text)
{
    const char *interned = text ? g_string_chunk_insert_const(m->names, text) : NULL;
    return term_intern(&m->terms, (Term){.kind = TERM_NAME, .detail = interned});
}

static const Term *remember(Meanings *m, const void *key, const Term *term)
{
    g_hash_table_insert(m->known, (void *)key, (void *)term);
    return term;
}

/* The printer may indent text anew, put `register` before it, and make a statement of it. */
static const Term *text_term(Meanings *m, const char *text)
{
    g_autoptr(GString) plain = g_string_new(NULL);
    bool is_indentation = false;
    for (text += g_str_has_prefix(text, "register ") ? strlen("register ") : 0; *text; text++) {
        if (*text == '\r' || (is_indentation && (*text == ' ' || *text == '\t')))
            continue;
        is_indentation = *text == '\n' && !g_str_has_suffix(plain->str, "\\");
        g_string_append_c(plain, *text);
    }
    while (plain->len && strchr("; ", plain->str[plain->len - 1]))
        g_string_truncate(plain, plain->len - 1);
    return name(m, plain->str);
}

/* An alias counts only if it may be another type in a build that passes the output's guards. */
const Term *meaning_of_type(Meanings *m, const Type *type)
{
    const Term *parts = g_hash_table_lookup(m->known, type);
    if (parts)
        return parts;
    const Type *core = type;
    while (core->aliased && (!core->alias.varies || core->alias.assumption))
        core = core->aliased;
    if (core->aliased)
        parts = pair(m, name(m, core->alias.name), meaning_of_type(m, core->aliased));
    else if (core->base)
        parts = meaning_node(m, TERM_PAIR, (uint64_t)core->length, meaning_of_type(m, core->base),
                             NULL);
    else
        parts = name(m, core->record ? core->record->tag : core->alias.identity);
    for (int i = 0; i < core->param_count; i++)
        parts = pair(m, parts, meaning_of_type(m, core->params[i]));
    unsigned qualifiers = type->qualifiers & ~(unsigned)QUAL_RESTRICT;
    return remember(m, type, meaning_node(m, TERM_TYPE, core->kind << 8 | qualifiers, parts, NULL));
}

/* Any pairing of the two functions' locals is sound, and they are met in the same order. */
static const Term *closed_symbol(Meanings *m, const Symbol *symbol)
{
    int *counter = g_hash_table_lookup(m->counters, symbol);
    /* The copy of an inlined local may have lost its `const`. Each access says if it is volatile.
     */
    const Term *what =
        meaning_node(m, TERM_PAIR, symbol->size, meaning_of_type(m, symbol->type->unqualified),
                     counter ? NULL : name(m, symbol->name));
    for (uint64_t i = 0; !symbol->name && symbol->data && i < symbol->size; i++)
        what = meaning_node(m, TERM_PAIR, symbol->data[i], what, NULL);
    return remember(m, symbol, meaning_node(m, TERM_SYMBOL, counter ? ++*counter : 0, what, NULL));
}

const Term *meaning_of_symbol(Meanings *m, const Symbol *symbol)
{
    const Term *local = g_hash_table_lookup(m->known, symbol);
    if (local)
        return local;
    return m->is_closed ? closed_symbol(m, symbol)
                        : meaning_node(m, TERM_SYMBOL, 0, name(m, symbol->name), NULL);
}

/* A function's static variables and unnamed objects count as its locals, but not its strings. */
static void list_closed_locals(Meanings *m, const Function *function)
{
    int *counter = ARENA_NEW(m->terms.arena, int);
    VEC_EACH (const ValueInfo, info, function->values) {
        const Symbol *symbol = info->symbol;
        bool is_private = symbol && symbol->link_name && strchr(symbol->link_name, '.');
        if (symbol && (symbol->kind == SYMBOL_LOCAL || (symbol->name ? is_private : !symbol->data)))
            g_hash_table_insert(m->counters, (void *)symbol, counter);
    }
}

/* Objects that a function declares may share a name, so they are numbered in order as well. */
static void number_locals(Meanings *m, const Function *function)
{
    g_autoptr(GHashTable) counts = g_hash_table_new(NULL, NULL);
    VEC_EACH (const ValueInfo, info, function->values) {
        const Symbol *symbol = info->symbol;
        if (!symbol || g_hash_table_contains(m->known, symbol) ||
            (symbol->kind != SYMBOL_LOCAL &&
             !(symbol->link_name && strchr(symbol->link_name, '.'))))
            continue;
        const Term *called = name(m, symbol->name);
        guint number = GPOINTER_TO_UINT(g_hash_table_lookup(counts, called)) + 1;
        g_hash_table_insert(counts, (void *)called, GUINT_TO_POINTER(number));
        remember(m, symbol, meaning_node(m, TERM_SYMBOL, number, called, NULL));
    }
}

/* A number has no type here: each operation records the types of its operands. */
const Term *meaning_of_constant(Meanings *m, const ValueInfo *constant)
{
    if (constant->kind == VALUE_NUMBER)
        return term_intern(&m->terms, (Term){.kind = TERM_NUMBER, .bits = constant->bits});
    if (constant->kind == VALUE_SYMBOL)
        return meaning_node(m, TERM_SYMBOL, (uint64_t)constant->offset,
                            meaning_of_symbol(m, constant->symbol), NULL);
    const Term *spelling = text_term(m, constant->text);
    const Term *value = g_hash_table_lookup(m->known, spelling);
    return value ? value : spelling;
}

bool meaning_is_constant(const Meanings *m, const Term *term)
{
    return term->kind == TERM_NUMBER || g_hash_table_lookup(m->known, term) == term;
}

static bool is_number_up_to(const Term *term, uint64_t most)
{
    return term->kind == TERM_NUMBER && !term->bits.high && term->bits.low <= most;
}

static const Term *element(Meanings *m, const Term *base, const Term *index, const Type *type)
{
    if (is_number_up_to(index, 0))
        return base;
    return meaning_node(m, OP_PTR_ADD, 0, pair(m, base, index),
                        meaning_of_type(m, type->unqualified));
}

static const Term *address(Meanings *m, const Path *path, const Term *const *args)
{
    const Term *place = *args++;
    for (const Step *step = path->steps; step != path->steps + path->step_count; step++) {
        const Field *field = step->member;
        place = field ? meaning_node(m, TERM_MEMBER, field->bit_offset, place,
                                     pair(m, name(m, field->record->tag), name(m, field->name)))
                      : element(m, place, *args++, step->element);
    }
    return path->offset ? meaning_node(m, TERM_MEMBER, (uint64_t)path->offset, place, NULL) : place;
}

/* Text reads its variables by name. */
static const Term *operands(Meanings *m, const Function *function, const Instr *instr,
                            const Term *const *args)
{
    const Term *list = instr->path ? address(m, instr->path, args) : NULL;
    for (int i = instr->path ? 1 + instr->path->index_count : 0; i < instr->arg_count; i++) {
        const ValueInfo *info = value_info(function, instr->args[i]);
        const Term *how =
            op_is_text(instr->op) ? name(m, info->text) : meaning_of_type(m, info->type);
        list = pair(m, list, pair(m, args[i], how));
    }
    return list;
}

static bool conversion_is_void(Meanings *m, const Term *value, const Type *from, const Type *to)
{
    return meaning_of_type(m, from) == meaning_of_type(m, to) ||
           (m->is_closed && from->kind == TYPE_POINTER && to->kind == TYPE_POINTER) ||
           (is_number_up_to(value, INT8_MAX) && type_is_integer(from) && type_is_integer(to) &&
            to->kind != TYPE_BOOL);
}

static const Term *text_meaning(Meanings *m, const Function *function, const Instr *instr,
                                const Term *const *args, const Term *world)
{
    if (instr->dest && !*instr->text && instr->op == OP_TEXT)
        return m->undefined;
    const char *text =
        instr->dest && !*instr->text ? value_info(function, instr->dest)->text : NULL;
    const Term *what = pair(m, text ? name(m, text) : text_term(m, instr->text),
                            operands(m, function, instr, args));
    if (instr_has_effect(instr))
        return meaning_node(m, OP_TEXT_EFFECT, world->bits.low + 1, what, world);
    return meaning_node(m, OP_TEXT, 0, what, instr->op == OP_TEXT_READ ? world : NULL);
}

static const Term *folded(Meanings *m, const Function *function, const Instr *instr,
                          const Term *const *args)
{
    Bits operands[2], result;
    for (int i = 0; i < instr->arg_count; i++) {
        if (i == 2 || args[i]->kind != TERM_NUMBER)
            return NULL;
        operands[i] = args[i]->bits;
    }
    return constant_result(function, instr, operands, &result)
               ? meaning_of_constant(m, &(ValueInfo){.kind = VALUE_NUMBER, .bits = result})
               : NULL;
}

const Term *meaning_of_instr(Meanings *m, const Function *function, const Instr *instr,
                             const Term *const *args, const Term *world)
{
    const Type *type = value_type(function, instr->dest);
    Op op = instr->op;
    if (op == OP_MOVE ||
        (op == OP_CONVERT &&
         conversion_is_void(m, args[0], value_type(function, instr->args[0]), type)))
        return args[0];
    const Term *number = m->is_closed ? folded(m, function, instr, args) : NULL;
    if (number)
        return number;
    if (op_is_text(op))
        return text_meaning(m, function, instr, args, world);
    if (op == OP_NOT)
        return meaning_node(m, OP_NOT, 0, args[0], NULL);
    /* C has no negative literals. */
    if (op == OP_NEG && type == type->canonical && type->kind == TYPE_INT &&
        is_number_up_to(args[0], INT16_MAX) && args[0]->bits.low)
        return term_intern(&m->terms,
                           (Term){.kind = TERM_NUMBER, .bits = {-args[0]->bits.low, UINT64_MAX}});
    if (op == OP_PTR_ADD)
        return element(m, args[0], args[1], type->base);
    const Term *what = operands(m, function, instr, args);
    if (op == OP_ADDRESS)
        return what;
    /* The result of a call may be dropped, and the callee's type gives its type. */
    what = pair(m, what, op == OP_CALL ? NULL : meaning_of_type(m, type));
    if (instr_has_effect(instr))
        return meaning_node(m, op, world->bits.low + 1,
                            meaning_node(m, TERM_PAIR, instr->flags & INSTR_VOLATILE, what, NULL),
                            world);
    what = meaning_node(m, op == OP_NE ? OP_EQ : op, 0, what,
                        instr_is(instr, OP_READS) ? world : NULL);
    return op == OP_NE ? meaning_node(m, OP_NOT, 0, what, NULL) : what;
}

/* What `value` is just before `user`, if the block has computed it from constants; else NULL. */
static const Term *computed_constant(Meanings *m, const Function *function, const Block *block,
                                     const Instr *user, Value value)
{
    if (!value_is_register(function, value))
        return meaning_of_constant(m, value_info(function, value));
    const Instr *instr = user;
    while (instr != block->instrs.at && instr[-1].dest != value)
        instr--;
    if (instr == block->instrs.at)
        return NULL;
    instr--;
    if (instr->arg_count > 2 || instr_has_effect(instr) || instr_is(instr, OP_READS))
        return NULL;
    const Term *args[2] = {NULL, NULL};
    for (int i = 0; i < instr->arg_count; i++) {
        args[i] = computed_constant(m, function, block, instr, instr->args[i]);
        if (!args[i])
            return NULL;
    }
    return meaning_of_instr(m, function, instr, args, m->undefined);
}

/* `N - 1` may be one constant in the RTL, or a subtraction from a variable that held N. */
static void define_constants(Meanings *m, const Function *function)
{
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            const Term *value = instr->op == OP_MOVE && instr->text
                                    ? computed_constant(m, function, block, instr, instr->args[0])
                                    : NULL;
            if (value)
                remember(m, text_term(m, instr->text), remember(m, value, value));
        }
}

Meanings meanings_new(Arena *arena, const Function *before, const Function *after, bool is_closed)
{
    Meanings m = {terms_new(arena, type_table_model(before->module->types)),
                  NULL,
                  arena_hash_table(arena, NULL, NULL),
                  is_closed,
                  arena_hash_table(arena, NULL, NULL),
                  NULL};
    m.names = arena_adopt(arena, g_string_chunk_new(NAME_CHUNK_BYTES),
                          (GDestroyNotify)g_string_chunk_free);
    m.undefined = name(&m, NULL);
    (is_closed ? list_closed_locals : number_locals)(&m, before);
    (is_closed ? list_closed_locals : number_locals)(&m, after);
    define_constants(&m, after);
    return m;
}
