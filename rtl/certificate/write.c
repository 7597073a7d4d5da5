/*
 * Writes certificates. Each function gets a number, and is known again by a digest of its text. One
 * that no step gave is written as given. A step lists only the values and blocks that are new.
 */
#include "rtl/certificate/certificate.h"
#include "rtl/certificate/parts.h"
#include "rtl/text_printer.h"

#include <string.h>

struct Certificate {
    GString *text;
    GHashTable *units; /* by module */
    int unit_count, current_unit, entry_count;
};

/* What has been written of one module. It goes when the module does, whose address may return. */
typedef struct {
    GHashTable *owner;
    int number;
    Printer printer;
    GHashTable *numbers; /* of functions, by digest */
    GHashTable *latest;  /* the number of the last function, by symbol */
    GHashTable *flags;   /* as they were last written, by symbol */
} Unit;

/* A function as pieces of text. Those of blocks lack their successors. */
typedef struct {
    const Function *function;
    Unit *unit;
    const char *heading, *values, *parameters, **blocks, *digest;
} Listing;

Certificate *certificate_new(Arena *arena, const char *path, const char *input, size_t length)
{
    Certificate *c = ARENA_NEW(arena, Certificate);
    *c = (Certificate){.text = arena_string(arena), .units = g_hash_table_new(NULL, NULL)};
    arena_adopt(arena, c->units, (GDestroyNotify)g_hash_table_unref);
    char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guchar *)input, length);
    g_string_append_printf(c->text, "certificate %d\n", CERTIFICATE_VERSION);
    print_string(c->text, "input ", path);
    print_string(c->text, " ", digest);
    g_string_append_c(c->text, '\n');
    g_free(digest);
    return c;
}

const GString *certificate_finish(Certificate *c)
{
    char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, c->text->str, -1);
    g_string_append_printf(c->text, "end \"%s\"\n", digest);
    g_free(digest);
    return c->text;
}

/* Units */

static void drop_unit(void *object)
{
    Unit *unit = object;
    g_hash_table_remove(unit->owner, unit->printer.module);
    g_hash_table_unref(unit->owner);
    arena_free(unit->printer.arena);
}

static Unit *unit_of(Certificate *c, const Module *module)
{
    Unit *unit = g_hash_table_lookup(c->units, module);
    if (unit)
        return unit;
    Printer printer = printer_new(module);
    printer.is_exact = true;
    unit = arena_adopt(module->arena, ARENA_NEW(printer.arena, Unit), drop_unit);
    *unit = (Unit){g_hash_table_ref(c->units),
                   c->current_unit = ++c->unit_count,
                   printer,
                   arena_hash_table(printer.arena, g_str_hash, g_str_equal),
                   arena_hash_table(printer.arena, NULL, NULL),
                   arena_hash_table(printer.arena, NULL, NULL)};
    g_hash_table_insert(c->units, (void *)module, unit);
    g_string_append_printf(c->text, "\nunit %d", unit->number);
    print_module_heading(&unit->printer, c->text);
    return unit;
}

/* Moves the printer's body to the certificate, after all that it needs declared. */
static void flush(Certificate *c, Unit *unit)
{
    if (c->current_unit != unit->number)
        g_string_append_printf(c->text, "\nunit %d\n", c->current_unit = unit->number);
    print_pending(&unit->printer, c->text);
}

/* Functions */

static const char *take_body(Arena *arena, Printer *p)
{
    const char *text = arena_strndup(arena, p->body->str, p->body->len);
    g_string_truncate(p->body, 0);
    return text;
}

static const char *digest_of(Arena *arena, const Listing *listing)
{
    GChecksum *sum =
        arena_adopt(arena, g_checksum_new(G_CHECKSUM_SHA256), (GDestroyNotify)g_checksum_free);
    g_checksum_update(sum, (const guchar *)listing->heading, -1);
    g_checksum_update(sum, (const guchar *)listing->values, -1);
    g_checksum_update(sum, (const guchar *)listing->parameters, -1);
    for (int b = 0; b < listing->function->blocks.count; b++) {
        g_checksum_update(sum, (const guchar *)listing->blocks[b], -1);
        VEC_EACH (const int, to, listing->function->blocks.at[b].successors)
            g_checksum_update(sum, (const guchar *)to, sizeof *to);
    }
    return g_checksum_get_string(sum);
}

static void print_code(Printer *p, const Instr *instrs, int count)
{
    p->file = p->function->origin ? p->function->origin->file : NULL;
    for (int i = 0; i < count; i++)
        print_instr_line(p, &instrs[i], NULL);
}

/* Lowering a function tells more about its symbol, which may have been declared by then. */
static void update_flags(Unit *unit, Arena *arena, const Symbol *symbol)
{
    GString *flags = arena_string(arena);
    for (const Attribute *a = SYMBOL_ATTRIBUTES; a->word; a++)
        if (a->kind == ATTRIBUTE_FLAG && G_STRUCT_MEMBER(bool, symbol, a->offset))
            g_string_append(g_string_append_c(flags, ' '), a->word);
    Printer *p = &unit->printer;
    const char *old = g_hash_table_lookup(unit->flags, symbol);
    if (old && g_str_equal(old, flags->str))
        return;
    g_hash_table_insert(unit->flags, (void *)symbol, arena_strdup(p->arena, flags->str));
    if (old)
        g_string_append_printf(p->declarations, "flags %s%s\n",
                               (const char *)g_hash_table_lookup(p->names.of_object, symbol),
                               flags->str);
}

static Listing list_function(Certificate *c, Arena *arena, const Function *function)
{
    Listing listing = {function, unit_of(c, function->module),
                       .blocks = ARENA_ARRAY(arena, const char *, function->blocks.count)};
    Printer *p = &listing.unit->printer;
    p->file = NULL;
    print_function_heading(p, function);
    listing.heading = take_body(arena, p);
    for (Value value = 1; value < function->values.count; value++)
        print_declaration(p, value_is_register(function, value) ? "" : "constant ", value);
    listing.values = take_body(arena, p);
    update_flags(listing.unit, arena, function->symbol);
    VEC_EACH (const ValueInfo, info, function->values)
        if (info->symbol)
            update_flags(listing.unit, arena, info->symbol);
    g_string_append(p->body, "    parameters");
    VEC_EACH (const Value, param, function->params)
        g_string_append_printf(p->body, " %d", *param);
    g_string_append_c(p->body, '\n');
    listing.parameters = take_body(arena, p);
    for (int b = 0; b < function->blocks.count; b++) {
        const Block *block = &function->blocks.at[b];
        print_block_attributes(p, block);
        print_code(p, block->instrs.at, block->instrs.count);
        listing.blocks[b] = take_body(arena, p);
    }
    listing.digest = digest_of(arena, &listing);
    return listing;
}

/* With a `base`, only what it lacks is written. */
static void print_listing(Arena *arena, const Listing *listing, const Listing *base)
{
    GString *out = listing->unit->printer.body;
    GHashTable *known = arena_hash_table(arena, g_str_hash, g_str_equal);
    for (int b = 0; base && b < base->function->blocks.count; b++)
        g_hash_table_insert(known, (void *)base->blocks[b], GINT_TO_POINTER(b + 1));
    g_string_append(out, base ? "changes {\n" : listing->heading);
    g_string_append(out, listing->values + (base ? strlen(base->values) : 0));
    g_string_append(out, base ? "" : listing->parameters);
    for (int b = 0; b < listing->function->blocks.count; b++) {
        g_string_append_printf(out, "block %d", b);
        print_successors(out, &listing->function->blocks.at[b]);
        int like = GPOINTER_TO_INT(g_hash_table_lookup(known, listing->blocks[b]));
        if (like)
            g_string_append_printf(out, " as %d\n", like - 1);
        else
            g_string_append(out, listing->blocks[b]);
    }
    g_string_append(out, "}\n");
}

static int give_number(Certificate *c, const Listing *listing)
{
    Unit *unit = listing->unit;
    void *number = GINT_TO_POINTER(++c->entry_count);
    g_hash_table_insert(unit->numbers, arena_strdup(unit->printer.arena, listing->digest), number);
    g_hash_table_insert(unit->latest, (void *)listing->function->symbol, number);
    return c->entry_count;
}

/* A step starts from the latest form of its function, but a witness may name any. */
static int number_of(Certificate *c, Arena *arena, const Listing *listing, bool must_be_latest)
{
    Unit *unit = listing->unit;
    void *number = g_hash_table_lookup(unit->numbers, listing->digest);
    if (number &&
        (!must_be_latest || number == g_hash_table_lookup(unit->latest, listing->function->symbol)))
        return GPOINTER_TO_INT(number);
    g_string_append_printf(unit->printer.body, "\ngiven %d ", give_number(c, listing));
    print_listing(arena, listing, NULL);
    flush(c, unit);
    return c->entry_count;
}

static const char *numbers_of(Certificate *c, Arena *arena, Functions functions)
{
    GString *numbers = arena_string(arena);
    VEC_EACH (const Function *const, function, functions) {
        Listing listing = list_function(c, arena, *function);
        g_string_append_printf(numbers, " %d", number_of(c, arena, &listing, false));
    }
    return numbers->str;
}

/* Witnesses */

static void print_members(GString *out, char sign, IntSets *sets, IntSet set)
{
    INTSET_EACH (member, sets, set)
        g_string_append_printf(out, " %c%d", sign, member);
}

/* Each set is given by how it differs from the one before. */
static void print_sets(GString *out, IntSets *sets, const IntSet *of_block, int count)
{
    for (int b = 0; b < count; b++) {
        IntSet last = b ? of_block[b - 1] : INTSET_EMPTY;
        g_string_append(out, b ? "," : "");
        print_members(out, '+', sets, intset_difference(sets, of_block[b], last));
        print_members(out, '-', sets, intset_difference(sets, last, of_block[b]));
    }
}

static void print_braced(Printer *p, const Instr *instrs, int count)
{
    g_string_append(p->body, " {\n");
    print_code(p, instrs, count);
    g_string_append_c(p->body, '}');
}

static void print_by_block(Printer *p, const Witness *witness, const WitnessPart *part,
                           const void *items)
{
    int count = items ? p->function->blocks.count : 0;
    if (count && part->kind == PART_BLOCK_SETS)
        print_sets(p->body, G_STRUCT_MEMBER(IntSets *, witness, part->sets_offset), items, count);
    for (int b = 0; b < count; b++) {
        if (part->kind == PART_BLOCK_NUMBERS)
            g_string_append_printf(p->body, " %d", ((const int *)items)[b]);
        if (part->kind == PART_BLOCK_FLAGS)
            g_string_append_printf(p->body, " %d", ((const bool *)items)[b]);
        const Block *code = part->kind == PART_BLOCK_CODE ? (const Block *)items + b : NULL;
        if (code && code->instrs.count) {
            g_string_append_printf(p->body, " %d", b);
            print_braced(p, code->instrs.at, code->instrs.count);
        }
    }
}

/* A part that is empty gets no line. */
static void print_part(Printer *p, const Witness *witness, const WitnessPart *part,
                       const char *callees)
{
    const void *member = (const char *)witness + part->offset;
    size_t start = p->body->len;
    g_string_append_printf(p->body, "witness %s", part->word);
    size_t empty = p->body->len;
    bool is_there = false;
    if (part->kind == PART_RULES) {
        print_attribute_words(p->body, RULE_ATTRIBUTES, member);
    } else if (part->kind == PART_FUNCTIONS) {
        g_string_append(p->body, callees);
    } else if (part->kind == PART_CATALOG) {
        const Catalog *catalog = member;
        if (catalog->count)
            print_braced(p, catalog->at, catalog->count);
    } else {
        is_there = *(const void *const *)member != NULL;
        print_by_block(p, witness, part, *(const void *const *)member);
    }
    if (is_there || p->body->len > empty)
        g_string_append_c(p->body, '\n');
    else
        g_string_truncate(p->body, start);
}

/* Steps */

static void print_step_heading(GString *out, int number, const CheckedStep *step)
{
    g_string_append_printf(out, "\nstep %d", number);
    print_string(out, " ", step->pass);
    g_string_append_printf(out, " by %s ", CHECKERS[step->checker].name);
}

static void add_text_step(Certificate *c, Arena *arena, const CheckedStep *step)
{
    print_step_heading(c->text, ++c->entry_count, step);
    g_string_append(c->text, "{\n");
    for (const char *line = step->text, *end; *line; line = end) {
        end = line + strcspn(line, "\n");
        end += *end != '\0';
        print_string(c->text, "    ", arena_strndup(arena, line, end - line));
        g_string_append_c(c->text, '\n');
    }
    g_string_append(c->text, "}\n");
}

static void add_function_step(Certificate *c, Arena *arena, const CheckedStep *step)
{
    const char *callees = numbers_of(c, arena, step->witness.callees);
    Listing before = list_function(c, arena, step->before);
    int from = number_of(c, arena, &before, true);
    Listing after = list_function(c, arena, step->after);
    bool extends = after.unit == before.unit && g_str_equal(after.heading, before.heading) &&
                   g_str_equal(after.parameters, before.parameters) &&
                   g_str_has_prefix(after.values, before.values);
    Printer *p = &after.unit->printer;
    print_step_heading(p->body, give_number(c, &after), step);
    g_string_append_printf(p->body, "from %d ", from);
    print_listing(arena, &after, extends ? &before : NULL);
    for (const WitnessPart *part = WITNESS_PARTS; part->word; part++)
        print_part(p, &step->witness, part, callees);
    flush(c, after.unit);
}

void certificate_add(Certificate *c, const CheckedStep *step)
{
    Arena *arena = arena_new();
    (step->text ? add_text_step : add_function_step)(c, arena, step);
    arena_free(arena);
}
