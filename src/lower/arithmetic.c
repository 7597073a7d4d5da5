/* Applies C11 6.3.1 to types whose widths are only known to lie in a range. */
#include "src/lower/arithmetic.h"

#include "rtl/widths.h"

#include <string.h>

static const Type *nameless(TypeTable *types, const Type *type, const char *known, const void *key,
                            const void *other_key)
{
    char identity[48];
    g_snprintf(identity, sizeof identity, "%s%p %p", known, key, other_key);
    const Type *facts = type->kind == TYPE_POINTER ? type->unqualified : type->canonical;
    return type_alias(types, facts, &(Alias){.identity = identity, .varies = true});
}

const Type *type_nameless(TypeTable *types, const Type *type, const void *key,
                          const void *other_key)
{
    return nameless(types, type, "", key, other_key);
}

const Type *type_unknown(TypeTable *types, const Type *type, const void *key)
{
    if (type->base && type->kind != TYPE_COMPLEX)
        return type_with_base(types, type, type_unknown(types, type->base, key));
    return type->kind == TYPE_VOID
               ? type
               : type_qualified(types, type_nameless(types, type, key, NULL), type->qualifiers);
}

static const Type *without_assumptions(const Type *type)
{
    return type->alias.assumption ? type->aliased : type;
}

const Type *type_assumed(TypeTable *types, const Type *type, const char *assumptions)
{
    if (!assumptions || !type_is_nameable(type))
        return type;
    GString *all = g_string_new(type->alias.assumption);
    char **lines = g_strsplit(assumptions, "\n", -1);
    for (char **line = lines; *line; line++)
        if (!strstr(all->str, *line))
            g_string_append_printf(all, "%s\n", *line);
    g_strfreev(lines);
    const Type *core = without_assumptions(type);
    const char *name = core->aliased ? core->alias.name : type_basic_name(core->kind);
    type = type_alias(types, core, &(Alias){.name = name, .assumption = all->str, .varies = true});
    g_string_free(all, TRUE);
    return type;
}

static const Type *promoted_here(TypeTable *types, const Type *type)
{
    if (!type_is_integer(type) || type->kind >= TYPE_INT)
        return type->canonical;
    const Type *integer = type_basic(types, TYPE_INT);
    return type->is_signed || type_size(type) < type_size(integer) ? integer
                                                                   : type_basic(types, TYPE_UINT);
}

/* The promotion of `type` on the assumption that its size compares with int's as `relation` says.
 */
static const Type *promoted_if(TypeTable *types, const Type *type, const Type *result,
                               const char *words, const char *relation)
{
    const char *name = type->aliased ? type->alias.name : type_basic_name(type->kind);
    if (!name)
        return type_nameless(types, result, type, NULL);
    char *line =
        g_strdup_printf("%s %s int : sizeof(%s) %s sizeof(int)", name, words, name, relation);
    result = type_assumed(types, result, line);
    g_free(line);
    return result;
}

const Type *type_promoted(TypeTable *types, const Type *type, bool generic)
{
    const Type *here = promoted_here(types, type);
    if (!generic)
        return here;
    if (!type_is_arithmetic(type))
        return type;
    const Type *core = type_essence(without_assumptions(type));
    Width width = type_width(core);
    if (here->kind == type->kind && (!core->aliased || width.most >= 32 || type->alias.assumption))
        return type;
    if (width.most == 8 || (width.most == 16 && core->is_signed))
        return here;
    if (width.most == 16 && here->kind == TYPE_INT)
        return promoted_if(types, core, here, "is narrower than", "<");
    /* Compilers disagree on the type of an enum. */
    bool is_enum = core->alias.name && g_str_has_prefix(core->alias.name, "enum ");
    if (here->kind != type->kind || width.least || is_enum)
        return type_nameless(types, here, core, NULL);
    return core->alias.name ? promoted_if(types, core, type, "is as wide as", ">=") : type;
}

static const Type *common_here(TypeTable *types, const Type *left, const Type *right)
{
    const Type *high = left->kind >= right->kind ? left : right, *low = high == left ? right : left;
    if (high->is_signed && !low->is_signed && type_size(high) == type_size(low))
        return type_basic(types, high->kind + 1);
    return high->canonical;
}

/* Whether arithmetic on the two promoted types has the type `winner` in every build. */
static bool always_wins(const Type *winner, const Type *loser)
{
    bool winner_is_basic = !winner->aliased, loser_is_basic = !loser->aliased;
    if (winner == loser || (loser_is_basic && loser->kind == TYPE_INT))
        return true;
    Width wide = type_width(winner), narrow = type_width(loser);
    if (type_is_floating(winner))
        return winner_is_basic && (narrow.least || (loser_is_basic && loser->kind < winner->kind));
    if (!wide.least || !narrow.least)
        return false;
    if (!winner_is_basic && !loser_is_basic &&
        !strcmp(type_standard_name(winner), type_standard_name(loser)))
        return true;
    bool outranks = wide.least >= narrow.most ||
                    (loser_is_basic &&
                     (winner_is_basic ? winner->kind > loser->kind : loser->kind == TYPE_UINT));
    return outranks && (!winner->is_signed || loser->is_signed || wide.least > narrow.most);
}

const Type *type_common(TypeTable *types, const Type *left, const Type *right, bool generic)
{
    left = type_promoted(types, left, generic);
    right = type_promoted(types, right, generic);
    if (left == right)
        return left;
    const Type *here = common_here(types, left, right);
    if (!generic)
        return here;
    for (int turn = 0; turn < 2; turn++) {
        const Type *winner = turn ? right : left, *loser = turn ? left : right;
        if (winner->canonical == here && (type_is_nameable(winner) || !type_is_nameable(loser)) &&
            always_wins(type_essence(without_assumptions(winner)),
                        type_essence(without_assumptions(loser))))
            return type_assumed(types, winner, loser->alias.assumption);
    }
    return nameless(types, here, common_type_spans_addresses(left, right) ? SPANS_ADDRESSES : "",
                    MIN(left, right), MAX(left, right));
}

/* The file may not have declared the typedef, so it is known but has no name. */
static const Type *undeclared_typedef(TypeTable *types, TypeKind kind, const char *name,
                                      bool generic)
{
    const Type *type = type_basic(types, kind);
    return generic ? type_alias(types, type, &(Alias){.identity = name, .varies = true}) : type;
}

const Type *type_of_sizeof(TypeTable *types, bool generic)
{
    return undeclared_typedef(types, type_table_model(types)->size_kind, "size_t", generic);
}

const Type *type_of_pointer_difference(TypeTable *types, bool generic)
{
    return undeclared_typedef(types, type_table_model(types)->ptrdiff_kind, "ptrdiff_t", generic);
}
