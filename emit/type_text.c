/* Writes types with the names that the user gave them. */
#include "emit/type_text.h"

static const char *qualifier_words(unsigned qualifiers)
{
    static const char *const words[] = {"", "const ", "volatile ", "const volatile "};
    return words[qualifiers & (QUAL_CONST | QUAL_VOLATILE)];
}

const char *type_specifiers(Arena *arena, const Type *type)
{
    while (type->kind == TYPE_POINTER && !type->aliased)
        type = type->base;
    unsigned written = type->qualifiers & ~(type->aliased ? type->aliased->qualifiers : 0);
    const char *qualifiers = qualifier_words(written);
    if (type->qualifiers & QUAL_ATOMIC & written)
        qualifiers = arena_printf(arena, "%s_Atomic ", qualifiers);
    if (!type->aliased && type->kind == TYPE_RECORD)
        return arena_printf(arena, "%s%s %s", qualifiers,
                            type->record->is_union ? "union" : "struct", type->record->tag);
    const char *name = type->aliased ? type->alias.name : type_basic_name(type->kind);
    return *qualifiers ? arena_printf(arena, "%s%s", qualifiers, name) : name;
}

const char *type_stars(Arena *arena, const Type *type)
{
    if (type->kind != TYPE_POINTER || type->aliased)
        return "";
    return arena_printf(arena, "%s*%s", type_stars(arena, type->base),
                        qualifier_words(type->qualifiers));
}

const char *type_as_cast(Arena *arena, const Type *type)
{
    const char *stars = type_stars(arena, type);
    return arena_printf(arena, "%s%s%s", type_specifiers(arena, type), *stars ? " " : "", stars);
}
