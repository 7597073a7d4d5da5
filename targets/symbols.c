/* The names, sections and linkage of symbols. */
#include "targets/print.h"

#include <inttypes.h>
#include <string.h>

bool symbol_binds_locally(const BackendOptions *options, const Symbol *symbol)
{
    if (!symbol->is_external && !symbol->is_weak)
        return true;
    bool is_here = (symbol->is_defined && !symbol->is_inline_only) || symbol->alias_of;
    if (symbol->is_weak && !is_here)
        return false;
    return symbol->visibility == VISIBILITY_HIDDEN || (options->for_executable && is_here);
}

void print_quoted(GString *out, const char *bytes, size_t length)
{
    g_string_append_c(out, '"');
    for (size_t i = 0; i < length; i++)
        if (g_ascii_isprint(bytes[i]) && bytes[i] != '"' && bytes[i] != '\\')
            g_string_append_c(out, bytes[i]);
        else
            g_string_append_printf(out, "\\%03o", (unsigned char)bytes[i]);
    g_string_append_c(out, '"');
}

/* The assembler reads no escapes in a quoted name but \" and \\. */
static void print_name(GString *out, const char *name)
{
    bool is_plain = *name && !g_ascii_isdigit(*name) && *name != '$';
    for (const char *c = name; *c; c++)
        is_plain &= g_ascii_isalnum(*c) || strchr("_.$", *c) || (unsigned char)*c >= 0x80;
    if (is_plain) {
        g_string_append(out, name);
        return;
    }
    g_string_append_c(out, '"');
    for (const char *c = name; *c; c++) {
        if (*c == '"' || *c == '\\')
            g_string_append_c(out, '\\');
        g_string_append_c(out, g_ascii_iscntrl(*c) ? '_' : *c);
    }
    g_string_append_c(out, '"');
}

void print_symbol(GString *out, const Symbol *symbol, int64_t offset)
{
    if (symbol->link_name && symbol->kind != SYMBOL_LABEL)
        print_name(out, symbol->link_name);
    else
        g_string_append_printf(out, ".LS%d", symbol->id);
    if (offset)
        g_string_append_printf(out, "%+" PRId64, offset);
}

static bool is_all_zeroes(const Symbol *object)
{
    for (uint64_t i = 0; object->data && i < object->size; i++)
        if (object->data[i])
            return false;
    return !object->relocations.count;
}

static void print_named_section(GString *out, const Symbol *symbol)
{
    const char *name = symbol->section, *flags = "aw";
    if (symbol->kind == SYMBOL_FUNCTION)
        flags = "ax";
    else if (symbol->is_thread_local)
        flags = "awT";
    else if (symbol->is_read_only && !symbol->relocations.count)
        flags = "a";
    g_string_append(out, "\t.section ");
    print_quoted(out, name, strlen(name));
    g_string_append_printf(out, ",\"%s\"\n", flags);
}

void print_section(GString *out, const Symbol *symbol)
{
    if (symbol->section) {
        print_named_section(out, symbol);
        return;
    }
    const char *directive;
    if (symbol->kind == SYMBOL_FUNCTION)
        directive = ".text";
    else if (symbol->is_thread_local)
        directive = is_all_zeroes(symbol) ? ".section .tbss,\"awT\",@nobits"
                                          : ".section .tdata,\"awT\",@progbits";
    else if (symbol->is_read_only)
        directive = symbol->relocations.count ? ".section .data.rel.ro,\"aw\"" : ".section .rodata";
    else
        directive = is_all_zeroes(symbol) ? ".section .bss" : ".data";
    g_string_append_printf(out, "\t%s\n", directive);
}

static void print_directive(GString *out, const char *directive, const Symbol *symbol,
                            const char *rest)
{
    g_string_append_printf(out, "\t%s ", directive);
    print_symbol(out, symbol, 0);
    g_string_append_printf(out, "%s\n", rest);
}

void print_attributes(GString *out, const Symbol *symbol)
{
    bool is_defined = symbol->is_defined && !symbol->is_inline_only;
    if (symbol->is_weak)
        print_directive(out, ".weak", symbol, "");
    else if (symbol->is_external && (is_defined || symbol->alias_of))
        print_directive(out, ".globl", symbol, "");
    if (symbol->is_external && symbol->visibility != VISIBILITY_DEFAULT)
        print_directive(out, symbol->visibility == VISIBILITY_HIDDEN ? ".hidden" : ".protected",
                        symbol, "");
    if (is_defined && symbol->link_name && !symbol->alias_of)
        print_directive(out, ".type", symbol,
                        symbol->kind == SYMBOL_FUNCTION ? ", @function" : ", @object");
}

void print_alias(GString *out, const Symbol *alias)
{
    print_attributes(out, alias);
    g_string_append(out, "\t.set ");
    print_symbol(out, alias, 0);
    g_string_append(out, ", ");
    print_name(out, alias->alias_of);
    g_string_append_c(out, '\n');
}
