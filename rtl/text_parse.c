/* Reads a document of RTL text by recursive descent: its symbols, their data and its functions. */
#include "rtl/text.h"

#include "rtl/bits.h"
#include "rtl/text_parser.h"
#include "rtl/verify.h"

#include <math.h>
#include <string.h>

static Symbol *read_symbol_name(TextReader *r)
{
    return reader_known_name(r, r->names, '@');
}

static int64_t read_offset(TextReader *r)
{
    return r->kind == TEXT_NUMBER ? reader_integer(r, INT64_MIN, INT64_MAX) : 0;
}

static const Origin *read_origin(Parser *p)
{
    TextReader *r = &p->reader;
    if (!reader_accept(r, "at"))
        return NULL;
    Origin *origin = ARENA_NEW(r->arena, Origin);
    origin->line = (int)reader_integer(r, 0, INT32_MAX);
    reader_expect(r, ":");
    origin->column = (int)reader_integer(r, 0, INT32_MAX);
    if (r->kind == TEXT_STRING)
        p->file = reader_string(r);
    origin->file = p->file;
    if (!p->origins)
        return origin;
    reader_expect(r, "node");
    void *number = GINT_TO_POINTER(reader_integer(r, 1, INT32_MAX));
    if (!g_hash_table_contains(p->origins, number))
        g_hash_table_insert(p->origins, number, origin);
    return g_hash_table_lookup(p->origins, number);
}

/* Values */

static bool parse_hexadecimal(const char *digits, Bits *bits)
{
    size_t count = strlen(digits);
    for (size_t i = 0; i < count; i++) {
        if (!g_ascii_isxdigit(digits[i]))
            return false;
        *bits = (Bits){bits->low << 4 | (unsigned)g_ascii_xdigit_value(digits[i]),
                       bits->high << 4 | bits->low >> 60};
    }
    return count > 0 && count <= 2 * sizeof *bits;
}

static bool parse_decimal_float(const char *digits, const Type *type, Bits *bits)
{
    char *end;
    double number = g_ascii_strtod(digits, &end);
    bool is_single = type->kind == TYPE_FLOAT && type_size(type) == sizeof(float);
    bool is_double = type->kind == TYPE_DOUBLE && type_size(type) == sizeof(double);
    if (*end || !isfinite(number) || !(is_single || is_double))
        return false;
    *bits = bits_from_double(&DATA_MODEL_X86_64, type, number);
    return true;
}

static bool parse_bits(const char *digits, const Type *type, Bits *bits)
{
    gint64 number;
    if (g_str_has_prefix(digits, "0x"))
        return parse_hexadecimal(digits + 2, bits);
    if (type_is_floating(type))
        return parse_decimal_float(digits, type, bits);
    if (!g_ascii_string_to_signed(digits, 10, INT64_MIN, INT64_MAX, &number, NULL))
        return false;
    *bits = bits_from_signed(number);
    return true;
}

static bool sees_value(const TextReader *r)
{
    return reader_sees_name(r, '%') || reader_sees_name(r, '@') || r->kind == TEXT_NUMBER ||
           reader_sees(r, "spelled");
}

Value parser_value(Parser *p)
{
    TextReader *r = &p->reader;
    if (reader_sees_name(r, '%'))
        return GPOINTER_TO_INT(reader_known_name(r, p->registers, '%'));
    ValueInfo info = {.kind = VALUE_SYMBOL};
    const char *digits = NULL;
    if (reader_sees_name(r, '@')) {
        info.symbol = read_symbol_name(r);
        info.offset = read_offset(r);
    } else {
        info.kind = reader_accept(r, "spelled") ? VALUE_SPELLED : VALUE_NUMBER;
        if (r->kind != TEXT_NUMBER)
            reader_expected(r, "a value");
        digits = arena_strdup(r->arena, r->token->str);
        reader_advance(r);
    }
    if (r->kind == TEXT_STRING)
        info.text = reader_string(r);
    reader_expect(r, ":");
    info.type = reader_type(r);
    if (digits && !parse_bits(digits, info.type, &info.bits))
        reader_fail(r, "%.60s is not a number of its type", digits);
    if (type_is_integer(info.type) || info.type->kind == TYPE_POINTER)
        info.bits = bits_wrap(info.type, info.bits);
    return value_add(p->function, info);
}

static Value add_register(Parser *p, char *name, ValueInfo info)
{
    Value value = value_add(p->function, info);
    g_hash_table_insert(p->registers, name, GINT_TO_POINTER(value));
    return value;
}

void parser_register(Parser *p)
{
    static const char *const kinds[] = {
        [VALUE_TEMPORARY] = "temporary", [VALUE_VARIABLE] = "variable", NULL};
    TextReader *r = &p->reader;
    bool is_parameter = reader_accept(r, "parameter");
    ValueInfo info = {.kind = reader_expect_one_of(r, kinds, "a register or a block")};
    char *name = reader_new_name(r, p->registers, '%');
    reader_expect(r, ":");
    info.type = reader_type(r);
    reader_attributes(r, REGISTER_ATTRIBUTES, &info);
    info.origin = read_origin(p);
    Value value = add_register(p, name, info);
    if (is_parameter)
        VEC_PUSH(r->arena, p->function->params, value);
}

/* A destination with a type declares a temporary, or repeats its type. An equation's may be a
 * constant. */
static Value read_destination(Parser *p)
{
    TextReader *r = &p->reader;
    if (!reader_sees_name(r, '%')) {
        Value constant = parser_value(p);
        reader_expect(r, "=");
        return constant;
    }
    char *name = arena_strdup(r->arena, r->token->str);
    Value value = GPOINTER_TO_INT(g_hash_table_lookup(p->registers, name));
    reader_advance(r);
    if (reader_accept(r, ":")) {
        const Type *type = reader_type(r)->unqualified;
        if (!value)
            value = add_register(p, name, (ValueInfo){.kind = VALUE_TEMPORARY, .type = type});
        if (value_type(p->function, value) != type)
            reader_fail(r, "%.60s has another type", name);
    }
    if (!value)
        reader_fail(r, "%.60s is not declared", name);
    reader_expect(r, "=");
    return value;
}

/* Instructions */

typedef VEC(Value) Values;

static const Path *read_path(Parser *p, Values *args)
{
    TextReader *r = &p->reader;
    VEC(Step) steps = {0};
    for (;;) {
        if (reader_sees_name(r, '.')) {
            VEC_PUSH(r->arena, steps, (Step){.member = reader_known_name(r, r->names, '.')});
        } else if (reader_accept(r, "[")) {
            VEC_PUSH(r->arena, *args, parser_value(p));
            reader_expect(r, "of");
            VEC_PUSH(r->arena, steps, (Step){.element = reader_type(r)});
            reader_expect(r, "]");
        } else {
            break;
        }
    }
    int64_t offset = reader_accept(r, "offset") ? reader_integer(r, INT64_MIN, INT64_MAX) : 0;
    const Symbol *object = reader_accept(r, "in") ? read_symbol_name(r) : NULL;
    return path_intern(r->module, steps.at, steps.count, offset, object);
}

static Op read_op(TextReader *r)
{
    for (Op op = 0; op < OP_COUNT; op++)
        if (reader_accept(r, OPS[op].name))
            return op;
    reader_expected(r, "an operation");
}

void parser_successors(TextReader *r, Block *block)
{
    for (bool more = reader_accept(r, "to"); more; more = reader_accept(r, ","))
        VEC_PUSH(r->arena, block->successors, (int)reader_integer(r, 0, INT32_MAX));
}

void parser_instr(Parser *p, Block *block)
{
    TextReader *r = &p->reader;
    Instr instr = {.dest = sees_value(r) ? read_destination(p) : NO_VALUE};
    instr.op = read_op(r);
    instr.flags = reader_flags(r, INSTR_FLAG_WORDS);
    if (p->origins && reader_accept(r, "flags"))
        instr.flags |= (unsigned)reader_integer(r, 0, UINT32_MAX);
    if (r->kind == TEXT_STRING)
        instr.text = reader_string(r);
    Values args = {0};
    for (bool more = sees_value(r); more; more = reader_accept(r, ",")) {
        VEC_PUSH(r->arena, args, parser_value(p));
        if (op_takes_path(instr.op) && !instr.path)
            instr.path = read_path(p, &args);
    }
    instr.args = args.at;
    instr.arg_count = args.count;
    if (reader_accept(r, "as"))
        instr.signature = reader_type(r);
    if (instr_is(&instr, OP_ENDS_BLOCK))
        parser_successors(r, block);
    instr.origin = read_origin(p);
    VEC_PUSH(r->arena, block->instrs, instr);
}

Block *parser_block_number(Parser *p)
{
    int number = function_add_block(p->function);
    if (reader_integer(&p->reader, 0, INT32_MAX) != number)
        reader_fail(&p->reader, "blocks are numbered in order, so this one is %d", number);
    return &p->function->blocks.at[number];
}

void parser_block_body(Parser *p, Block *block)
{
    TextReader *r = &p->reader;
    block->unique = reader_accept(r, "unique");
    if (reader_accept(r, "label"))
        block->label = read_symbol_name(r);
    for (reader_end_line(r); !reader_sees(r, "block") && !reader_sees(r, "}"); reader_end_line(r))
        parser_instr(p, block);
}

void parser_function_heading(Parser *p, const Symbol *symbol)
{
    TextReader *r = &p->reader;
    p->function = function_new(r->arena, r->module, symbol);
    p->function->is_legal = reader_accept(r, "legal");
    p->function->wraps = reader_accept(r, "wraps");
    reader_expect(r, "{");
    p->function->origin = read_origin(p);
    reader_end_line(r);
}

void parser_function_end(Parser *p)
{
    const char *fault = rtl_verify(p->reader.arena, p->function);
    if (fault)
        reader_fail(&p->reader, "in the function that ends here: %s", fault);
    reader_expect(&p->reader, "}");
}

static void read_function(Parser *p)
{
    TextReader *r = &p->reader;
    Symbol *symbol = read_symbol_name(r);
    if (symbol->function)
        reader_fail(r, "the function is defined twice");
    g_hash_table_remove_all(p->registers);
    for (parser_function_heading(p, symbol); !reader_sees(r, "block"); reader_end_line(r))
        parser_register(p);
    symbol->function = p->function;
    while (reader_accept(r, "block"))
        parser_block_body(p, parser_block_number(p));
    parser_function_end(p);
}

/* Documents */

static void read_symbol(TextReader *r)
{
    char *name = reader_new_name(r, r->names, '@');
    SymbolKind kind = reader_expect_one_of(r, SYMBOL_KIND_WORDS, "a kind of symbol");
    reader_expect(r, ":");
    Symbol *symbol = module_add_symbol(r->module, kind, NULL, reader_type(r));
    symbol->size = symbol->align = 0;
    reader_attributes(r, SYMBOL_ATTRIBUTES, symbol);
    int visibility = reader_accept_one_of(r, VISIBILITY_WORDS);
    symbol->visibility = visibility < 0 ? VISIBILITY_DEFAULT : (Visibility)visibility;
    g_hash_table_insert(r->names, name, symbol);
}

static void read_data(TextReader *r)
{
    Symbol *symbol = read_symbol_name(r);
    if (r->kind != TEXT_STRING || r->token->len != symbol->size)
        reader_fail(r, "expected a string as long as the symbol's size");
    symbol->data = (const uint8_t *)arena_strndup(r->arena, r->token->str, r->token->len);
    reader_advance(r);
}

static void read_relocation(TextReader *r)
{
    Symbol *symbol = read_symbol_name(r);
    Relocation relocation = {.offset = reader_size(r)};
    relocation.size = (int)reader_integer(r, 1, sizeof(Bits));
    if (relocation.offset > symbol->size ||
        (uint64_t)relocation.size > symbol->size - relocation.offset)
        reader_fail(r, "the relocation lies outside its symbol");
    reader_expect(r, "=");
    relocation.target = read_symbol_name(r);
    relocation.addend = read_offset(r);
    if (reader_accept(r, "minus"))
        relocation.minus = read_symbol_name(r);
    VEC_PUSH(r->arena, symbol->relocations, relocation);
}

bool parser_declaration(TextReader *r)
{
    if (reader_accept(r, "record"))
        reader_record(r);
    else if (reader_accept(r, "members"))
        reader_members(r);
    else if (reader_accept(r, "alias"))
        reader_alias(r);
    else if (reader_accept(r, "symbol"))
        read_symbol(r);
    else if (reader_accept(r, "data"))
        read_data(r);
    else if (reader_accept(r, "relocation"))
        read_relocation(r);
    else if (reader_accept(r, "assembly"))
        VEC_PUSH(r->arena, r->module->assembly, reader_string(r));
    else
        return false;
    return true;
}

static void read_heading(TextReader *r)
{
    reader_advance(r);
    if (r->kind == TEXT_NEWLINE)
        reader_advance(r);
    reader_expect(r, "rtl");
    int version = (int)reader_integer(r, 1, INT32_MAX);
    if (version != RTL_TEXT_VERSION)
        reader_fail(r, "this is RTL of version %d, and this program reads version %d", version,
                    RTL_TEXT_VERSION);
    parser_module_heading(r);
}

void parser_module_heading(TextReader *r)
{
    r->module = module_new(r->arena, NULL);
    reader_attributes(r, MODULE_ATTRIBUTES, r->module);
    reader_end_line(r);
    DataModel model = DATA_MODEL_X86_64;
    if (reader_accept(r, "model")) {
        model = reader_model(r);
        reader_end_line(r);
    }
    r->module->types = type_table_new(r->arena, &model);
}

void parser_start(Parser *p, Arena *arena, const char *text, size_t length)
{
    p->reader = (TextReader){.arena = arena,
                             .next = text,
                             .end = text + length,
                             .line_start = text,
                             .line = 1,
                             .token = arena_string(arena),
                             .names = arena_hash_table(arena, g_str_hash, g_str_equal),
                             .nodes = arena_hash_table(arena, NULL, NULL)};
    p->registers = arena_hash_table(arena, g_str_hash, g_str_equal);
}

Module *rtl_parse(Arena *arena, const char *text, size_t length, size_t *used, const char **error)
{
    Parser *p = ARENA_NEW(arena, Parser);
    TextReader *r = &p->reader;
    parser_start(p, arena, text, length);
    if (setjmp(r->escape)) {
        *error = r->error;
        return NULL;
    }
    for (read_heading(r); !reader_accept(r, "end"); reader_end_line(r))
        if (reader_accept(r, "function"))
            read_function(p);
        else if (!parser_declaration(r))
            reader_expected(r, "a declaration or 'end'");
    if (r->kind != TEXT_END && r->kind != TEXT_NEWLINE)
        reader_expected(r, "the end of the line");
    if (used)
        *used = (size_t)(r->next - text);
    return r->module;
}
