/*
 * Prints RTL as text. A type or symbol is declared when it is first mentioned, into a buffer of
 * its own that goes before the functions, so a document holds just what it needs.
 */
#include "rtl/text.h"

#include "rtl/text_printer.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LONGEST_STEM = 40 };

static Names names_new(Arena *arena)
{
    return (Names){arena_hash_table(arena, NULL, NULL),
                   arena_hash_table(arena, g_str_hash, g_str_equal)};
}

static const char *name_known(const Names *names, const void *object)
{
    return g_hash_table_lookup(names->of_object, object);
}

static const char *name_add(Printer *p, Names *names, const void *object, char sigil,
                            const char *text)
{
    bool usable = text && *text && !g_ascii_isdigit(*text);
    char *name = arena_printf(p->arena, "%c%.*s", sigil, LONGEST_STEM, usable ? text : "_");
    for (char *c = name + 1; *c; c++)
        if (!g_ascii_isalnum(*c))
            *c = '_';
    int uses = GPOINTER_TO_INT(g_hash_table_lookup(names->stem_uses, name)) + 1;
    g_hash_table_insert(names->stem_uses, name, GINT_TO_POINTER(uses));
    if (uses > 1)
        name = arena_printf(p->arena, "%s.%d", name, uses);
    g_hash_table_insert(names->of_object, (void *)object, name);
    return name;
}

/* A node of the AST only tells types apart, so a number stands for it. */
static int node_number(Printer *p, const void *node)
{
    if (!g_hash_table_contains(p->nodes, node))
        g_hash_table_insert(p->nodes, (void *)node,
                            GINT_TO_POINTER(g_hash_table_size(p->nodes) + 1));
    return GPOINTER_TO_INT(g_hash_table_lookup(p->nodes, node));
}

static void print_bytes(GString *out, const uint8_t *bytes, size_t size)
{
    g_string_append_c(out, '"');
    for (size_t i = 0; i < size; i++)
        if (bytes[i] < ' ' || bytes[i] > '~' || bytes[i] == '"' || bytes[i] == '\\')
            g_string_append_printf(out, "\\%02x", bytes[i]);
        else
            g_string_append_c(out, (char)bytes[i]);
    g_string_append_c(out, '"');
}

void print_string(GString *out, const char *before, const char *text)
{
    g_string_append(out, before);
    print_bytes(out, (const uint8_t *)text, strlen(text));
}

void print_attribute_words(GString *out, const Attribute *attributes, const void *object)
{
    for (const Attribute *a = attributes; a->word; a++) {
        const void *member = (const char *)object + a->offset;
        if (a->kind == ATTRIBUTE_FLAG && *(const bool *)member) {
            g_string_append_printf(out, " %s", a->word);
        } else if (a->kind == ATTRIBUTE_INT && *(const int *)member) {
            g_string_append_printf(out, " %s %d", a->word, *(const int *)member);
        } else if (a->kind == ATTRIBUTE_SIZE && *(const uint64_t *)member) {
            g_string_append_printf(out, " %s %" PRIu64, a->word, *(const uint64_t *)member);
        } else if (a->kind == ATTRIBUTE_STRING && *(const char *const *)member) {
            g_string_append_printf(out, " %s", a->word);
            print_string(out, " ", *(const char *const *)member);
        }
    }
}

/* Types and symbols */

static void print_type(Printer *p, GString *out, const Type *type);

static const char *type_text(Printer *p, const Type *type)
{
    GString *text = arena_string(p->arena);
    print_type(p, text, type);
    return text->str;
}

static void open_record(Printer *p, const Record *record)
{
    if (record->field_count && g_hash_table_add(p->opened, (void *)record))
        VEC_PUSH(p->arena, p->to_open, record);
}

static const char *record_name(Printer *p, const Record *record)
{
    const char *name = name_known(&p->names, record);
    if (name)
        return name;
    name = name_add(p, &p->names, record, '$', record->tag);
    g_string_append_printf(p->declarations, "record %s", name);
    print_attribute_words(p->declarations, RECORD_ATTRIBUTES, record);
    g_string_append_c(p->declarations, '\n');
    if (p->whole_module)
        open_record(p, record);
    return name;
}

/* A record and its first field are separate allocations, so one table can name both. */
static const char *field_name(Printer *p, const Field *field)
{
    const char *name = name_known(&p->names, field);
    open_record(p, field->record);
    return name ? name : name_add(p, &p->names, field, '.', field->name);
}

static const char *alias_name(Printer *p, const Type *type)
{
    const char *name = name_known(&p->names, type);
    if (name)
        return name;
    const char *aliased = type_text(p, type->aliased);
    name = name_add(p, &p->names, type, '$', type->alias.name);
    g_string_append_printf(p->declarations, "alias %s : %s", name, aliased);
    print_attribute_words(p->declarations, ALIAS_ATTRIBUTES, &type->alias);
    if (type->alias.declaration)
        g_string_append_printf(p->declarations, " node %d",
                               node_number(p, type->alias.declaration));
    g_string_append_c(p->declarations, '\n');
    return name;
}

static void print_function_type(Printer *p, GString *out, const Type *type)
{
    g_string_append(out, type->has_prototype ? "fn(" : "old_fn(");
    for (int i = 0; i < type->param_count; i++) {
        g_string_append(out, i ? ", " : "");
        print_type(p, out, type->params[i]);
    }
    if (type->is_variadic)
        g_string_append(out, type->param_count ? ", variadic" : "variadic");
    g_string_append(out, ") ");
    print_type(p, out, type->base);
}

static void print_type(Printer *p, GString *out, const Type *type)
{
    unsigned qualifiers = type->qualifiers & ~(type->aliased ? type->aliased->qualifiers : 0);
    for (int i = 0; QUALIFIER_WORDS[i]; i++)
        if (qualifiers >> i & 1)
            g_string_append_printf(out, "%s ", QUALIFIER_WORDS[i]);
    if (type->aliased) {
        const Type *as_declared = type_alias(p->module->types, type->aliased, &type->alias);
        g_string_append(out, alias_name(p, as_declared));
        return;
    }
    switch (type->kind) {
    case TYPE_COMPLEX:
    case TYPE_POINTER:
        g_string_append(out, type->kind == TYPE_POINTER ? "*" : "complex ");
        print_type(p, out, type->base);
        break;
    case TYPE_ARRAY:
        if (type->length == LENGTH_VARIABLE)
            g_string_append_printf(out, "[node %d]", node_number(p, type->bound));
        else if (type->length == LENGTH_UNKNOWN)
            g_string_append(out, "[]");
        else
            g_string_append_printf(out, "[%" PRId64 "]", type->length);
        print_type(p, out, type->base);
        break;
    case TYPE_RECORD:
        g_string_append(out, record_name(p, type->record));
        break;
    case TYPE_FUNCTION:
        print_function_type(p, out, type);
        break;
    case TYPE_OPAQUE:
        print_string(out, "opaque ", type->alias.identity ? type->alias.identity : "");
        g_string_append_printf(out, " %" PRIu64 " %" PRIu64, type->own_size, type->own_align);
        break;
    default:
        g_string_append(out, BASIC_TYPE_WORDS[type->kind]);
    }
}

static void print_members(Printer *p, GString *out, const Record *record)
{
    g_string_append_printf(out, "members %s {\n", record_name(p, record));
    for (int i = 0; i < record->field_count; i++) {
        g_string_append_printf(out, "    %s : ", field_name(p, &record->fields[i]));
        print_type(p, out, record->fields[i].type);
        print_attribute_words(out, FIELD_ATTRIBUTES, &record->fields[i]);
        g_string_append_c(out, '\n');
    }
    g_string_append(out, "}\n");
}

static const char *symbol_name(Printer *p, const Symbol *symbol)
{
    const char *name = name_known(&p->names, symbol);
    if (name)
        return name;
    const char *type = symbol->type ? type_text(p, symbol->type) : "void";
    name = name_add(p, &p->names, symbol, '@', symbol->name ? symbol->name : symbol->link_name);
    g_string_append_printf(p->declarations, "symbol %s %s : %s", name,
                           SYMBOL_KIND_WORDS[symbol->kind], type);
    print_attribute_words(p->declarations, SYMBOL_ATTRIBUTES, symbol);
    if (symbol->visibility != VISIBILITY_DEFAULT)
        g_string_append_printf(p->declarations, " %s", VISIBILITY_WORDS[symbol->visibility]);
    g_string_append_c(p->declarations, '\n');
    if (p->is_exact && symbol->is_read_only)
        VEC_PUSH(p->arena, p->with_data, symbol);
    return name;
}

static void print_symbol_address(Printer *p, const Symbol *symbol, int64_t offset)
{
    g_string_append(p->body, symbol_name(p, symbol));
    if (offset)
        g_string_append_printf(p->body, " %+" PRId64, offset);
}

static void print_data(Printer *p, const Symbol *symbol)
{
    if (symbol->data) {
        g_string_append_printf(p->body, "data %s ", symbol_name(p, symbol));
        print_bytes(p->body, symbol->data, symbol->size);
        g_string_append_c(p->body, '\n');
    }
    VEC_EACH (const Relocation, relocation, symbol->relocations) {
        g_string_append_printf(p->body, "relocation %s %" PRIu64 " %d = ", symbol_name(p, symbol),
                               relocation->offset, relocation->size);
        print_symbol_address(p, relocation->target, relocation->addend);
        if (relocation->minus)
            g_string_append_printf(p->body, " minus %s", symbol_name(p, relocation->minus));
        g_string_append_c(p->body, '\n');
    }
}

/* Values and instructions */

/* Prints a finite float or double with the digits that read back as the same bits. */
static bool print_decimal(GString *out, const Type *type, Bits bits)
{
    double number = NAN;
    if (type->kind == TYPE_DOUBLE && type_size(type) == sizeof number && !bits.high) {
        memcpy(&number, &bits.low, sizeof number);
    } else if (type->kind == TYPE_FLOAT && !bits.high && bits.low <= UINT32_MAX) {
        uint32_t word = (uint32_t)bits.low;
        float narrow;
        memcpy(&narrow, &word, sizeof narrow);
        number = narrow;
    }
    if (!isfinite(number))
        return false;
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_dtostr(digits, sizeof digits, number);
    g_string_append_printf(out, "%s%s", digits, strpbrk(digits, ".e") ? "" : ".0");
    return true;
}

static void print_bits(GString *out, const Type *type, Bits bits)
{
    if (print_decimal(out, type, bits))
        return;
    if (!type_is_floating(type) && bits.high == ((int64_t)bits.low < 0 ? UINT64_MAX : 0))
        g_string_append_printf(out, "%" PRId64, (int64_t)bits.low);
    else if (bits.high)
        g_string_append_printf(out, "0x%" PRIx64 "%016" PRIx64, bits.high, bits.low);
    else
        g_string_append_printf(out, "0x%" PRIx64, bits.low);
}

static void print_value(Printer *p, Value value)
{
    const ValueInfo *info = value_info(p->function, value);
    if (info->kind == VALUE_TEMPORARY) {
        g_string_append_printf(p->body, "%%%d", value);
        return;
    }
    if (info->kind == VALUE_VARIABLE) {
        const char *name = name_known(&p->registers, info);
        g_string_append(p->body, name ? name : name_add(p, &p->registers, info, '%', info->text));
        return;
    }
    if (info->kind == VALUE_SYMBOL) {
        print_symbol_address(p, info->symbol, info->offset);
    } else {
        g_string_append(p->body, info->kind == VALUE_SPELLED ? "spelled " : "");
        print_bits(p->body, info->type, info->bits);
    }
    if (info->text)
        print_string(p->body, " ", info->text);
    g_string_append_c(p->body, ':');
    print_type(p, p->body, info->type);
}

/* Prints the steps after the base, and returns the position of the next argument. */
static int print_path(Printer *p, const Instr *instr)
{
    const Path *path = instr->path;
    int next = 1;
    for (int i = 0; i < path->step_count; i++) {
        if (path->steps[i].member) {
            g_string_append_printf(p->body, " %s", field_name(p, path->steps[i].member));
        } else if (next < instr->arg_count) {
            g_string_append(p->body, " [");
            print_value(p, instr->args[next++]);
            g_string_append(p->body, " of ");
            print_type(p, p->body, path->steps[i].element);
            g_string_append_c(p->body, ']');
        }
    }
    if (path->offset)
        g_string_append_printf(p->body, " offset %" PRId64, path->offset);
    if (path->object)
        g_string_append_printf(p->body, " in %s", symbol_name(p, path->object));
    return next;
}

static void print_instr(Printer *p, const Instr *instr)
{
    if (instr->dest) {
        print_value(p, instr->dest);
        if (value_info(p->function, instr->dest)->kind == VALUE_TEMPORARY) {
            g_string_append_c(p->body, ':');
            print_type(p, p->body, value_type(p->function, instr->dest));
        }
        g_string_append(p->body, " = ");
    }
    g_string_append(p->body, OPS[instr->op].name);
    int named = 0;
    for (; INSTR_FLAG_WORDS[named]; named++)
        if (instr->flags >> named & 1)
            g_string_append_printf(p->body, " %s", INSTR_FLAG_WORDS[named]);
    if (p->is_exact && instr->flags >> named)
        g_string_append_printf(p->body, " flags %u", instr->flags >> named << named);
    if (instr->text)
        print_string(p->body, " ", instr->text);
    for (int i = 0; i < instr->arg_count;) {
        g_string_append(p->body, i ? ", " : " ");
        print_value(p, instr->args[i]);
        i = i == 0 && instr->path ? print_path(p, instr) : i + 1;
    }
    if (instr->signature) {
        g_string_append(p->body, " as ");
        print_type(p, p->body, instr->signature);
    }
}

/* Ends a line with its position. The file is named only where it changes. */
static void end_line(Printer *p, const Origin *origin)
{
    if (origin) {
        g_string_append_printf(p->body, "  at %d:%d", origin->line, origin->column);
        if (origin->file && g_strcmp0(origin->file, p->file) != 0)
            print_string(p->body, " ", p->file = origin->file);
        if (p->is_exact)
            g_string_append_printf(p->body, " node %d", node_number(p, origin));
    }
    g_string_append_c(p->body, '\n');
}

/* Functions */

void print_declaration(Printer *p, const char *role, Value value)
{
    const ValueInfo *info = value_info(p->function, value);
    g_string_append_printf(p->body, "    %s", role);
    if (!value_is_register(p->function, value)) {
        print_value(p, value);
        end_line(p, NULL);
        return;
    }
    g_string_append(p->body, info->kind == VALUE_VARIABLE ? "variable " : "temporary ");
    print_value(p, value);
    g_string_append(p->body, " : ");
    print_type(p, p->body, info->type);
    print_attribute_words(p->body, REGISTER_ATTRIBUTES, info);
    end_line(p, info->origin);
}

/* A plain temporary that is set before it is read is declared by that instruction. */
static void declare_registers(Printer *p)
{
    const Function *function = p->function;
    bool *declared = ARENA_ARRAY(p->arena, bool, function->values.count);
    VEC_EACH (const Value, param, function->params) {
        print_declaration(p, "parameter ", *param);
        declared[*param] = true;
    }
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            for (int i = 0; i <= instr->arg_count; i++) {
                bool is_read = i < instr->arg_count;
                Value value = is_read ? instr->args[i] : instr->dest;
                if (!value_is_register(function, value) || declared[value])
                    continue;
                const ValueInfo *info = value_info(function, value);
                if (is_read || info->kind == VALUE_VARIABLE || info->pinned || info->text)
                    print_declaration(p, "", value);
                declared[value] = true;
            }
}

void print_successors(GString *out, const Block *block)
{
    for (int i = 0; i < block->successors.count; i++)
        g_string_append_printf(out, i ? ", %d" : " to %d", block->successors.at[i]);
}

void print_instr_line(Printer *p, const Instr *instr, const Block *ended)
{
    g_string_append(p->body, "    ");
    print_instr(p, instr);
    if (ended)
        print_successors(p->body, ended);
    end_line(p, instr->origin);
}

void print_block_attributes(Printer *p, const Block *block)
{
    g_string_append(p->body, block->unique ? " unique" : "");
    if (block->label)
        g_string_append_printf(p->body, " label %s", symbol_name(p, block->label));
    g_string_append_c(p->body, '\n');
}

void print_function_heading(Printer *p, const Function *function)
{
    p->function = function;
    g_hash_table_remove_all(p->registers.of_object);
    g_hash_table_remove_all(p->registers.stem_uses);
    g_string_append_printf(p->body, "function %s%s%s {", symbol_name(p, function->symbol),
                           function->is_legal ? " legal" : "", function->wraps ? " wraps" : "");
    end_line(p, function->origin);
}

static void print_function(Printer *p, const Function *function)
{
    g_string_append_c(p->body, '\n');
    print_function_heading(p, function);
    declare_registers(p);
    for (int b = 0; b < function->blocks.count; b++) {
        const Block *block = &function->blocks.at[b];
        g_string_append_printf(p->body, "block %d", b);
        print_block_attributes(p, block);
        VEC_EACH (const Instr, instr, block->instrs)
            print_instr_line(p, instr, instr == block_end(block) ? block : NULL);
    }
    g_string_append(p->body, "}\n");
}

/* Documents */

static const char *model_text(Printer *p, const DataModel *model)
{
    GString *out = arena_string(p->arena);
    g_string_append(out, "model");
    for (int kind = 0; kind < TYPE_BASIC_COUNT; kind++)
        g_string_append_printf(out, " %d:%d", model->size[kind], model->align[kind]);
    g_string_append_printf(
        out, " pointer %d %s %s %s%s%s\n", model->pointer_size, BASIC_TYPE_WORDS[model->size_kind],
        BASIC_TYPE_WORDS[model->ptrdiff_kind], LONG_DOUBLE_WORDS[model->long_double],
        model->char_is_signed ? " signed_char" : "", model->big_endian ? " big_endian" : "");
    return out->str;
}

Printer printer_new(const Module *module)
{
    Arena *arena = arena_new();
    return (Printer){.arena = arena,
                     .module = module,
                     .declarations = arena_string(arena),
                     .body = arena_string(arena),
                     .names = names_new(arena),
                     .registers = names_new(arena),
                     .nodes = arena_hash_table(arena, NULL, NULL),
                     .opened = arena_hash_table(arena, NULL, NULL)};
}

void print_module_heading(Printer *p, GString *out)
{
    print_attribute_words(out, MODULE_ATTRIBUTES, p->module);
    g_string_append_c(out, '\n');
    const char *model = model_text(p, type_table_model(p->module->types));
    if (strcmp(model, model_text(p, &DATA_MODEL_X86_64)) != 0)
        g_string_append(out, model);
}

void print_pending(Printer *p, GString *out)
{
    GString *body = p->body, *definitions = g_string_new(NULL);
    p->body = definitions;
    for (int i = 0; i < p->with_data.count; i++)
        print_data(p, p->with_data.at[i]);
    for (int i = 0; i < p->to_open.count; i++)
        print_members(p, definitions, p->to_open.at[i]);
    p->body = body;
    g_string_append(out, p->declarations->str);
    g_string_append(out, definitions->str);
    g_string_append(out, body->str);
    g_string_free(definitions, TRUE);
    g_string_truncate(p->declarations, 0);
    g_string_truncate(body, 0);
    p->with_data.count = p->to_open.count = 0;
}

static void finish_document(Printer *p, GString *out)
{
    g_string_append_printf(out, "rtl %d", RTL_TEXT_VERSION);
    print_module_heading(p, out);
    print_pending(p, out);
    g_string_append(out, "end\n");
    arena_free(p->arena);
}

void rtl_print_function(GString *out, const Function *function)
{
    Printer p = printer_new(function->module);
    print_function(&p, function);
    finish_document(&p, out);
}

void rtl_print_module(GString *out, const Module *module)
{
    Printer p = printer_new(module);
    p.whole_module = true;
    VEC_EACH (Symbol *const, symbol, module->symbols)
        symbol_name(&p, *symbol);
    VEC_EACH (const char *const, text, module->assembly) {
        print_string(p.body, "assembly ", *text);
        g_string_append_c(p.body, '\n');
    }
    VEC_EACH (Symbol *const, symbol, module->symbols)
        print_data(&p, *symbol);
    VEC_EACH (Symbol *const, symbol, module->symbols)
        if ((*symbol)->function)
            print_function(&p, (*symbol)->function);
    finish_document(&p, out);
}

void rtl_print_instr(GString *out, const Function *function, const Instr *instr)
{
    Printer p = printer_new(function->module);
    p.function = function;
    print_instr(&p, instr);
    g_string_append(out, p.body->str);
    arena_free(p.arena);
}
