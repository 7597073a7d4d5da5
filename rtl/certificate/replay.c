/*
 * Reads a certificate and checks each step as it comes. A function that is written as changes to
 * another shares that one's table of values and its unchanged blocks.
 */
#include "rtl/certificate/certificate.h"
#include "rtl/certificate/parts.h"
#include "rtl/text_parser.h"

#include <string.h>

typedef struct {
    Module *module;
    GHashTable *names, *nodes, *origins;
} Unit;

/* A function that was given or that a step made; NULL for a step on text. */
typedef struct {
    Function *function;
    GHashTable *registers;
} Entry;

typedef struct {
    Parser parser;
    Arena *scratch;
    VEC(Unit) units;
    VEC(Entry) entries;
    GHashTable *latest; /* the last function, by symbol */
    Replay result;
} Replayer;

static void read_unit(Replayer *y)
{
    TextReader *r = &y->parser.reader;
    int number = (int)reader_integer(r, 1, y->units.count + 1);
    if (number > y->units.count) {
        parser_module_heading(r);
        VEC_PUSH(r->arena, y->units,
                 (Unit){r->module, arena_hash_table(r->arena, g_str_hash, g_str_equal),
                        arena_hash_table(r->arena, NULL, NULL),
                        arena_hash_table(r->arena, NULL, NULL)});
    } else {
        reader_end_line(r);
    }
    const Unit *unit = &y->units.at[number - 1];
    r->module = unit->module;
    r->names = unit->names;
    r->nodes = unit->nodes;
    y->parser.origins = unit->origins;
}

static void read_flags(TextReader *r)
{
    Symbol *symbol = reader_known_name(r, r->names, '@');
    for (const Attribute *a = SYMBOL_ATTRIBUTES; a->word; a++)
        if (a->kind == ATTRIBUTE_FLAG)
            G_STRUCT_MEMBER(bool, symbol, a->offset) = reader_accept(r, a->word);
    reader_end_line(r);
}

/* Functions */

static void read_values(Parser *p)
{
    TextReader *r = &p->reader;
    for (; !reader_sees(r, "block") && !reader_sees(r, "parameters"); reader_end_line(r)) {
        Value next = p->function->values.count;
        if (!reader_accept(r, "constant"))
            parser_register(p);
        else if (parser_value(p) != next)
            reader_fail(r, "the constant is listed twice");
    }
}

static void start_code(Parser *p)
{
    p->file = p->function->origin ? p->function->origin->file : NULL;
}

static void read_blocks(Parser *p, const Function *base)
{
    TextReader *r = &p->reader;
    while (reader_accept(r, "block")) {
        Block *block = parser_block_number(p);
        parser_successors(r, block);
        if (base && reader_accept(r, "as")) {
            Block like = base->blocks.at[reader_integer(r, 0, base->blocks.count - 1)];
            like.successors = block->successors;
            *block = like;
            reader_end_line(r);
        } else {
            start_code(p);
            parser_block_body(p, block);
        }
    }
    parser_function_end(p);
    reader_end_line(r);
}

static void read_whole_function(Parser *p)
{
    TextReader *r = &p->reader;
    reader_expect(r, "function");
    p->registers = arena_hash_table(r->arena, g_str_hash, g_str_equal);
    parser_function_heading(p, reader_known_name(r, r->names, '@'));
    read_values(p);
    for (reader_expect(r, "parameters"); r->kind == TEXT_NUMBER;)
        VEC_PUSH(r->arena, p->function->params,
                 (Value)reader_integer(r, 1, p->function->values.count - 1));
    reader_end_line(r);
    read_blocks(p, NULL);
}

static void read_changes(Parser *p, Entry base)
{
    TextReader *r = &p->reader;
    if (base.function->module != r->module)
        reader_fail(r, "the function that is changed belongs to another unit");
    p->function = arena_copy(r->arena, base.function, sizeof *base.function);
    memset(&p->function->blocks, 0, sizeof p->function->blocks);
    p->registers = base.registers;
    /* The index of constants moves on with the values, which only the last function may extend. */
    base.function->constants = NULL;
    reader_expect(r, "{");
    reader_end_line(r);
    read_values(p);
    read_blocks(p, base.function);
}

static Entry read_function_number(Replayer *y)
{
    TextReader *r = &y->parser.reader;
    Entry entry = y->entries.at[reader_integer(r, 1, y->entries.count) - 1];
    if (!entry.function)
        reader_fail(r, "that entry is no function");
    return entry;
}

/* Witnesses */

static Block read_braced(Parser *p)
{
    TextReader *r = &p->reader;
    Block code = {0};
    start_code(p);
    reader_expect(r, "{");
    for (reader_end_line(r); !reader_accept(r, "}"); reader_end_line(r))
        parser_instr(p, &code);
    return code;
}

static IntSet read_set_changes(TextReader *r, IntSets *sets, IntSet set)
{
    while (r->kind == TEXT_NUMBER) {
        bool removes = r->token->str[0] == '-';
        int member = (int)reader_integer(r, -INT32_MAX, INT32_MAX);
        set = removes ? intset_remove(sets, set, -member) : intset_add(sets, set, member);
    }
    return set;
}

static void *read_sets(Replayer *y, IntSets **sets)
{
    TextReader *r = &y->parser.reader;
    int count = y->parser.function->blocks.count;
    IntSet *of_block = ARENA_ARRAY(y->scratch, IntSet, count);
    *sets = *sets ? *sets : intsets_new(y->scratch);
    for (int b = 0; b < count; b++) {
        if (b)
            reader_expect(r, ",");
        of_block[b] = read_set_changes(r, *sets, b ? of_block[b - 1] : INTSET_EMPTY);
    }
    return of_block;
}

static void *read_by_block(Replayer *y, PartKind kind)
{
    TextReader *r = &y->parser.reader;
    int count = y->parser.function->blocks.count;
    void *items = ARENA_ARRAY(y->scratch, Block, count); /* the largest kind of item */
    for (int b = 0; b < count && kind == PART_BLOCK_NUMBERS; b++)
        ((int *)items)[b] = (int)reader_integer(r, INT32_MIN, INT32_MAX);
    for (int b = 0; b < count && kind == PART_BLOCK_FLAGS; b++)
        ((bool *)items)[b] = reader_integer(r, 0, 1);
    while (kind == PART_BLOCK_CODE && r->kind == TEXT_NUMBER) {
        Block *code = (Block *)items + reader_integer(r, 0, count - 1);
        *code = read_braced(&y->parser);
    }
    return items;
}

static void read_part(Replayer *y, Witness *witness)
{
    TextReader *r = &y->parser.reader;
    const WitnessPart *part = WITNESS_PARTS;
    while (part->word && !reader_accept(r, part->word))
        part++;
    if (!part->word)
        reader_expected(r, "a part of a witness");
    void *member = (char *)witness + part->offset;
    if (part->kind == PART_RULES) {
        reader_attributes(r, RULE_ATTRIBUTES, member);
    } else if (part->kind == PART_FUNCTIONS) {
        while (r->kind == TEXT_NUMBER)
            VEC_PUSH(y->scratch, *(Functions *)member, read_function_number(y).function);
    } else if (part->kind == PART_CATALOG) {
        Block code = read_braced(&y->parser);
        *(Catalog *)member = (Catalog){code.instrs.at, code.instrs.count, code.instrs.count};
    } else if (part->kind == PART_BLOCK_SETS) {
        *(void **)member = read_sets(y, &G_STRUCT_MEMBER(IntSets *, witness, part->sets_offset));
    } else {
        *(void **)member = read_by_block(y, part->kind);
    }
    reader_end_line(r);
}

/* Steps */

static void read_entry_number(Replayer *y)
{
    TextReader *r = &y->parser.reader;
    int line = r->token_line, column = r->token_column;
    if (reader_integer(r, 1, INT32_MAX) != y->entries.count + 1) {
        r->token_line = line;
        r->token_column = column;
        reader_fail(r, "entries are numbered in order, so this one is %d", y->entries.count + 1);
    }
}

static void add_entry(Replayer *y, Function *function)
{
    VEC_PUSH(y->parser.reader.arena, y->entries, (Entry){function, y->parser.registers});
    if (function)
        g_hash_table_insert(y->latest, (void *)function->symbol, function);
}

static CheckerId read_checker(TextReader *r)
{
    reader_expect(r, "by");
    for (CheckerId id = 0; id < CHECKER_COUNT; id++)
        if (reader_accept(r, CHECKERS[id].name))
            return id;
    reader_expected(r, "a checker that this program has");
}

static const char *read_text(Replayer *y)
{
    TextReader *r = &y->parser.reader;
    GString *text = arena_string(y->scratch);
    reader_expect(r, "{");
    for (reader_end_line(r); !reader_accept(r, "}"); reader_end_line(r))
        g_string_append(text, reader_string(r));
    reader_end_line(r);
    return text->str;
}

static void read_functions_and_witness(Replayer *y, CheckedStep *step)
{
    TextReader *r = &y->parser.reader;
    reader_expect(r, "from");
    Entry base = read_function_number(y);
    if (base.function != g_hash_table_lookup(y->latest, base.function->symbol))
        reader_fail(r, "the step does not start from the last result for its function");
    if (reader_accept(r, "changes"))
        read_changes(&y->parser, base);
    else
        read_whole_function(&y->parser);
    step->before = base.function;
    step->after = y->parser.function;
    while (reader_accept(r, "witness"))
        read_part(y, &step->witness);
}

static void replay_step(Replayer *y)
{
    TextReader *r = &y->parser.reader;
    int line = r->token_line;
    read_entry_number(y);
    CheckedStep step = {.pass = reader_string(r)};
    step.checker = read_checker(r);
    if (CHECKERS[step.checker].check_text)
        step.text = read_text(y);
    else if (r->module)
        read_functions_and_witness(y, &step);
    else
        reader_expected(r, "a unit before this step");
    const char *rejection = step_check(y->scratch, &step);
    if (rejection) {
        r->token_line = line;
        r->token_column = 1;
        reader_fail(r, "step %d (%s) is rejected: %s", y->entries.count + 1, step.pass, rejection);
    }
    add_entry(y, (Function *)step.after);
    arena_free(y->scratch);
    y->scratch = arena_new();
    y->result.steps++;
}

/* The whole */

static void read_item(Replayer *y)
{
    TextReader *r = &y->parser.reader;
    if (r->kind == TEXT_END) {
        reader_fail(r, "the certificate is cut short");
    } else if (reader_accept(r, "unit")) {
        read_unit(y);
    } else if (reader_accept(r, "step")) {
        replay_step(y);
    } else if (r->module && reader_accept(r, "given")) {
        read_entry_number(y);
        read_whole_function(&y->parser);
        add_entry(y, y->parser.function);
        y->result.given++;
    } else if (r->module && reader_accept(r, "flags")) {
        read_flags(r);
    } else if (r->module && parser_declaration(r)) {
        reader_end_line(r);
    } else {
        reader_expected(r, "a unit, a declaration, a step or 'end'");
    }
}

static void read_heading(TextReader *r)
{
    reader_advance(r);
    reader_expect(r, "certificate");
    int version = (int)reader_integer(r, 1, INT32_MAX);
    if (version != CERTIFICATE_VERSION)
        reader_fail(r, "this is a certificate of version %d, and this program reads version %d",
                    version, CERTIFICATE_VERSION);
    reader_end_line(r);
    reader_expect(r, "input");
    reader_string(r);
    reader_string(r);
    reader_end_line(r);
}

static void read_end(TextReader *r, const char *text)
{
    size_t length = (size_t)(r->line_start - text);
    char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guchar *)text, length);
    arena_adopt(r->arena, digest, g_free);
    reader_expect(r, "end");
    if (!g_str_equal(reader_string(r), digest))
        reader_fail(r, "the certificate is damaged: its text does not have this digest");
    reader_end_line(r);
    if (r->kind != TEXT_END)
        reader_expected(r, "nothing after the end");
}

Replay certificate_replay(Arena *arena, const char *text, size_t length)
{
    Replayer *y = ARENA_NEW(arena, Replayer);
    TextReader *r = &y->parser.reader;
    parser_start(&y->parser, arena, text, length);
    y->latest = arena_hash_table(arena, NULL, NULL);
    y->scratch = arena_new();
    if (!setjmp(r->escape)) {
        for (read_heading(r); !reader_sees(r, "end");)
            read_item(y);
        read_end(r, text);
    }
    arena_free(y->scratch);
    y->result.fault = r->error;
    return y->result;
}
