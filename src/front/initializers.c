/*
 * Flattens a braced initializer into entries with offsets, by C11 6.7.9. libclang shows only the
 * list as it was written, so this follows designators and omitted braces itself.
 */
#include "grammar/scanner.h"
#include "src/front/printed.h"

/* A part of the object. */
typedef struct {
    const Type *type;
    uint64_t bit_offset;
    const Field *bit_field;
} Part;

/* An aggregate that is being filled, and which of its elements or fields comes next. */
typedef struct {
    Part whole;
    int64_t index;
} Level;

typedef VEC(Level) Levels;

typedef struct {
    Converter *c;
    Expr *list;
    uint64_t reach;      /* no entry so far lies beyond this bit */
    GHashTable *members; /* the Level of each union that has been entered */
    GHashTable *shared;  /* after a GNU range has begun: the Expr for each item, by location */
    const char *failure;
} Builder;

static bool is_aggregate(const Type *type)
{
    return type->kind == TYPE_ARRAY || type->kind == TYPE_RECORD;
}

static bool is_union(const Type *type)
{
    return type->kind == TYPE_RECORD && type->record->is_union;
}

static void add_entry(Builder *b, Part part, Expr *value)
{
    if (part.type->kind == TYPE_ARRAY && part.type->length < 0)
        part.type = value->type;
    VEC_PUSH(b->c->arena, b->list->entries,
             (InitEntry){part.bit_offset, part.bit_field, part.type, value});
    b->reach = MAX(b->reach, part.bit_offset + entry_width(&VEC_LAST(b->list->entries)));
}

static void discard_earlier_entries(Builder *b, Part part)
{
    if (part.bit_offset >= b->reach)
        return;
    Expr *zero = ARENA_NEW(b->c->arena, Expr);
    place_node_between(&zero->node, NODE_EXPR, &b->list->node, &b->list->node);
    zero->kind = EXPR_INITIALIZER;
    zero->type = part.type;
    add_entry(b, part, zero);
}

static guint hash_level(const void *level)
{
    return (guint)((const Level *)level)->whole.bit_offset;
}

static gboolean levels_coincide(const void *left, const void *right)
{
    const Level *a = left, *b = right;
    return a->whole.bit_offset == b->whole.bit_offset &&
           a->whole.type->record == b->whole.type->record;
}

/* A union holds only the member that was initialized last. */
static void enter_member(Builder *b, const Level *level)
{
    if (!b->members)
        b->members = g_hash_table_new_full(hash_level, levels_coincide, g_free, NULL);
    const Level *earlier = g_hash_table_lookup(b->members, level);
    if (!earlier || earlier->index != level->index)
        discard_earlier_entries(b, level->whole);
    g_hash_table_add(b->members, g_memdup2(level, sizeof *level));
}

static Part current_part(Builder *b, const Level *level)
{
    const Type *type = level->whole.type;
    uint64_t offset = level->whole.bit_offset;
    if (type->kind == TYPE_ARRAY)
        return (Part){type->base, offset + level->index * type_size(type->base) * 8, NULL};
    if (is_union(type))
        enter_member(b, level);
    const Field *field = &type->record->fields[level->index];
    return (Part){field->type, offset + field->bit_offset, field->is_bit_field ? field : NULL};
}

/* Moves past padding bit-fields, and tells whether anything is left to initialize. */
static bool has_room(Level *level)
{
    const Type *type = level->whole.type;
    if (type->kind == TYPE_ARRAY)
        return type->length < 0 || level->index < type->length;
    for (; level->index < type->record->field_count; level->index++) {
        const Field *field = &type->record->fields[level->index];
        if (field->name || !field->is_bit_field)
            return true;
    }
    return false;
}

static void advance(Level *level)
{
    const Type *type = level->whole.type;
    level->index = is_union(type) ? type->record->field_count : level->index + 1;
}

static bool find_room(Levels *levels)
{
    while (!has_room(&VEC_LAST(*levels))) {
        if (levels->count == 1)
            return false;
        levels->count--;
        advance(&VEC_LAST(*levels));
    }
    return true;
}

static bool descend(Builder *b, Levels *levels)
{
    Part part = current_part(b, &VEC_LAST(*levels));
    if (!is_aggregate(part.type)) {
        b->failure = "an initializer for part of a vector";
        return false;
    }
    VEC_PUSH(b->c->scratch, *levels, (Level){part, 0});
    return true;
}

static bool is_string(CXCursor cursor)
{
    return cursor.kind != CXCursor_InitListExpr &&
           clang_getCanonicalType(clang_getCursorType(cursor)).kind == CXType_ConstantArray;
}

static bool takes_whole(const Type *type, CXCursor item, const Expr *value)
{
    if (type->kind == TYPE_ARRAY)
        return is_string(item) && type_is_integer(type->base);
    return type->kind != TYPE_RECORD || type->record == value->type->record;
}

static Expr *convert_item(Builder *b, CXCursor item)
{
    if (!b->shared)
        return convert_value(b->c, item);
    CXSourceLocation location = clang_getCursorLocation(item);
    Expr *value = g_hash_table_lookup(b->shared, &location);
    if (!value) {
        value = convert_value(b->c, item);
        g_hash_table_insert(b->shared, arena_copy(b->c->scratch, &location, sizeof location),
                            value);
    }
    return value;
}

static void fill_from_list(Builder *b, Part whole, CXCursor list);

static void fill_next(Builder *b, Levels *levels, CXCursor item)
{
    if (item.kind == CXCursor_InitListExpr) {
        fill_from_list(b, current_part(b, &VEC_LAST(*levels)), item);
    } else {
        Expr *value = convert_item(b, item);
        while (!takes_whole(current_part(b, &VEC_LAST(*levels)).type, item, value))
            if (!descend(b, levels) || !find_room(levels))
                return;
        add_entry(b, current_part(b, &VEC_LAST(*levels)), value);
    }
    advance(&VEC_LAST(*levels));
}

static int64_t designator_index(Builder *b, CXCursor cursor)
{
    Bits index = {0};
    if (!cursor_evaluate(cursor, b->c->model, type_basic(b->c->types, TYPE_LLONG), &index))
        b->failure = "a designator that is not constant";
    return (int64_t)index.low;
}

/* libclang shows [1 ... 2] just as it shows [1][2]. */
static bool starts_range(Builder *b, const Type *array, const CXCursor *step, const CXCursor *end)
{
    if (step + 1 == end || step[1].kind == CXCursor_MemberRef)
        return false;
    if (array->base->kind != TYPE_ARRAY)
        return true;
    SourceRange first = source_range(b->c, clang_getCursorExtent(step[0]));
    SourceRange second = source_range(b->c, clang_getCursorExtent(step[1]));
    if (first.file && first.file == second.file && first.end < second.begin) {
        Scanner scanner = {first.file->text, first.end, second.begin};
        Lexeme next = scan_token(&scanner);
        if (lexeme_is(scanner.text, next, "...") || lexeme_is(scanner.text, next, "]"))
            return lexeme_is(scanner.text, next, "...");
    }
    for (const Word *word = printed_definition(b->c); *word->text; word++)
        if (word_is(word, "...") && !word_is(word + 1, ")"))
            b->failure = "a designator in a macro that may be a range";
    return false;
}

/* Follows the designators from `step` on, and fills each part that they name with `value`. */
static void designate(Builder *b, Levels *levels, const CXCursor *step, const CXCursor *value)
{
    const Type *type = VEC_LAST(*levels).whole.type;
    const Field *field = step->kind == CXCursor_MemberRef ? referenced_field(b->c, *step) : NULL;
    if (type->record != (field ? field->record : NULL)) {
        b->failure = "an unusual designator";
        return;
    }
    int64_t first = field ? field - type->record->fields : designator_index(b, *step), last = first;
    if (!field && starts_range(b, type, step, value)) {
        last = designator_index(b, *++step);
        if (!b->shared)
            b->shared = location_table_new(b->c->scratch);
    }
    int depth = levels->count;
    for (int64_t index = first; index <= last && !b->failure; index++) {
        levels->count = depth;
        VEC_LAST(*levels).index = index;
        if (step + 1 == value)
            fill_next(b, levels, *value);
        else if (descend(b, levels))
            designate(b, levels, step + 1, value);
    }
}

static void fill_designated(Builder *b, Levels *levels, CXCursor designation)
{
    g_auto(Cursors) item = cursor_children(designation);
    levels->count = 1;
    designate(b, levels, item.at, &VEC_LAST(item));
}

static void fill_scalar(Builder *b, Part whole, const Cursors *items)
{
    if (whole.type->kind == TYPE_OPAQUE) {
        b->failure = "an initializer for a vector";
    } else if (whole.type->kind == TYPE_COMPLEX && items->count == 2) {
        Part part = {whole.type->base, whole.bit_offset, NULL};
        add_entry(b, part, convert_item(b, items->at[0]));
        part.bit_offset += type_size(part.type) * 8;
        add_entry(b, part, convert_item(b, items->at[1]));
    } else if (items->count > 0 && items->at[0].kind == CXCursor_InitListExpr) {
        fill_from_list(b, whole, items->at[0]);
    } else if (items->count > 0) {
        add_entry(b, whole, convert_item(b, items->at[0]));
    }
}

static void fill_from_list(Builder *b, Part whole, CXCursor list)
{
    g_auto(Cursors) items = cursor_children(list);
    discard_earlier_entries(b, whole);
    bool holds_string = whole.type->kind == TYPE_ARRAY && type_is_integer(whole.type->base) &&
                        items.count > 0 && is_string(items.at[0]);
    if (!is_aggregate(whole.type) || holds_string) {
        fill_scalar(b, whole, &items);
        return;
    }
    fill_records(b->c);
    Levels levels = {0};
    VEC_PUSH(b->c->scratch, levels, (Level){whole, 0});
    for (int i = 0; i < items.count && !b->failure; i++) {
        CXCursor item = items.at[i];
        if (item.kind == CXCursor_UnexposedExpr && clang_getCursorType(item).kind == CXType_Void)
            fill_designated(b, &levels, item);
        else if (find_room(&levels))
            fill_next(b, &levels, item);
    }
}

Expr *convert_initializer(Converter *c, CXCursor cursor, const Type *type)
{
    if (cursor.kind != CXCursor_InitListExpr)
        return convert_value(c, cursor);
    Builder b = {.c = c, .list = new_expr(c, cursor, EXPR_INITIALIZER)};
    fill_from_list(&b, (Part){.type = type}, cursor);
    g_clear_pointer(&b.members, g_hash_table_unref);
    Expr *list = b.list;
    if (b.failure) {
        list = new_expr(c, cursor, EXPR_UNSUPPORTED);
        list->name = b.failure;
        mark_all_named(c, cursor);
    }
    list->type = type;
    return list;
}
