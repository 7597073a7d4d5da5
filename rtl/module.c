/* Makes modules and their symbols, and interns the paths of addresses. */
#include "rtl/rtl.h"

#include <string.h>

static guint hash_path(const void *key)
{
    const Path *path = key;
    guint hash = (guint)path->offset + g_direct_hash(path->object);
    for (int i = 0; i < path->step_count; i++)
        hash = hash * 31 + g_direct_hash(path->steps[i].member) +
               g_direct_hash(path->steps[i].element);
    return hash;
}

static gboolean paths_equal(const void *left, const void *right)
{
    const Path *a = left, *b = right;
    return a->offset == b->offset && a->object == b->object && a->step_count == b->step_count &&
           (!a->step_count || !memcmp(a->steps, b->steps, a->step_count * sizeof(Step)));
}

Module *module_new(Arena *arena, TypeTable *types)
{
    Module *module = ARENA_NEW(arena, Module);
    module->arena = arena;
    module->types = types;
    module->paths = arena_hash_table(arena, hash_path, paths_equal);
    return module;
}

Symbol *module_add_symbol(Module *module, SymbolKind kind, const char *name, const Type *type)
{
    Symbol *symbol = ARENA_NEW(module->arena, Symbol);
    *symbol = (Symbol){.kind = kind,
                       .id = module->symbols.count,
                       .name = name,
                       .link_name = name,
                       .type = type,
                       .size = type_size(type),
                       .align = type_align(type)};
    VEC_PUSH(module->arena, module->symbols, symbol);
    return symbol;
}

const Path *path_intern(Module *module, const Step *steps, int step_count, int64_t offset,
                        const Symbol *object)
{
    Path pattern = {.steps = steps, .step_count = step_count, .offset = offset, .object = object};
    Path *path = g_hash_table_lookup(module->paths, &pattern);
    if (path)
        return path;
    path = arena_copy(module->arena, &pattern, sizeof pattern);
    path->steps = arena_copy(module->arena, steps, step_count * sizeof(Step));
    for (int i = 0; i < step_count; i++)
        path->index_count += !steps[i].member;
    g_hash_table_add(module->paths, path);
    return path;
}
