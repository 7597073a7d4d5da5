/* Prints functions: each instruction by its opcode's format, with labels, lines and comments. */
#include "targets/print.h"

#include <inttypes.h>
#include <string.h>

static void print_block_label(GString *out, const MachineFunction *function, int64_t block)
{
    g_string_append_printf(out, ".LB%d_%s%" PRId64, function->rtl->symbol->id, block < 0 ? "x" : "",
                           ABS(block));
}

/* Expands what follows a `{`, and returns what follows the `}`. */
static const char *print_field(Printer *printer, GString *out, const MachineFunction *function,
                               const MachineInstr *instr, const char *field)
{
    char letter = g_ascii_isdigit(*field) ? 0 : *field++;
    const Operand *operand = *field == '}' ? NULL : &instr->operands[*field++ - '0'];
    if (letter == '=')
        g_string_append_printf(out, "%d", printer->unique);
    else if (operand && operand->kind == OPERAND_BLOCK)
        print_block_label(out, function, operand->number);
    else
        function->target->print_operand(out, instr, operand, letter);
    return field + 1;
}

static void print_instr(Printer *printer, GString *out, const MachineFunction *function,
                        const MachineInstr *instr)
{
    printer->unique++;
    g_string_append_c(out, '\t');
    g_string_append(out, instr->text ? instr->text : "");
    for (const char *c = instr->text ? "" : instr->opcode->format; *c;) {
        if (*c == '{') {
            c = print_field(printer, out, function, instr, c + 1);
            continue;
        }
        g_string_append_c(out, *c);
        if (*c++ == '\n')
            g_string_append_c(out, '\t');
    }
    g_string_append_c(out, '\n');
    const char *bundle_end = function->target->bundle_end;
    if (bundle_end && !(instr->flags & MACHINE_JOINS_NEXT) && instr->opcode != &OPCODE_DIRECTIVE &&
        instr->opcode != &OPCODE_LABEL)
        g_string_append_printf(out, "\t%s\n", bundle_end);
}

static int file_number(Printer *printer, const char *name)
{
    int number = GPOINTER_TO_INT(g_hash_table_lookup(printer->file_numbers, name));
    if (!number) {
        number = (int)g_hash_table_size(printer->file_numbers) + 1;
        g_hash_table_insert(printer->file_numbers, (void *)name, GINT_TO_POINTER(number));
        g_string_append_printf(printer->file_table, "\t.file %d ", number);
        print_quoted(printer->file_table, name, strlen(name));
        g_string_append_c(printer->file_table, '\n');
    }
    return number;
}

/* Control characters could end the comment. */
static void print_comment_text(GString *out, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        g_string_append_c(out, g_ascii_iscntrl(text[i]) ? ' ' : text[i]);
}

static void print_source_line(const BackendOptions *options, GString *out, const Origin *origin)
{
    enum { LONGEST_LINE = 200 };
    size_t length = 0;
    const char *text =
        options->source_line ? options->source_line(options->context, origin, &length) : NULL;
    /* The word keeps the assembler from reading a line marker into `# 12`. */
    g_string_append_printf(out, "\t%s at ", options->target->comment);
    print_comment_text(out, origin->file, strlen(origin->file));
    g_string_append_printf(out, ":%d: ", origin->line);
    print_comment_text(out, text, text ? MIN(length, LONGEST_LINE) : 0);
    g_string_append_c(out, '\n');
}

/* Notes where the code comes from, unless that is still the line of *last. */
static void print_origin(Printer *printer, GString *out, const Origin *origin, const Origin **last)
{
    if (!origin || !origin->file ||
        (*last && (*last)->line == origin->line && !strcmp((*last)->file, origin->file)))
        return;
    *last = origin;
    if (printer->options->verbose)
        print_source_line(printer->options, out, origin);
    if (printer->options->debug_lines)
        g_string_append_printf(out, "\t.loc %d %d %d\n", file_number(printer, origin->file),
                               origin->line, origin->column);
}

static void print_table(GString *out, const MachineFunction *function, const MachineBlock *block)
{
    bool is_absolute = function->target->tables_are_absolute;
    g_string_append(out, is_absolute ? "\t.section .data.rel.ro,\"aw\"\n\t.balign 8\n"
                                     : "\t.section .rodata\n\t.balign 4\n");
    print_symbol(out, block->table_symbol, 0);
    g_string_append(out, ":\n");
    VEC_EACH (const int, entry, block->table) {
        g_string_append(out, is_absolute ? "\t.8byte " : "\t.4byte ");
        print_block_label(out, function, *entry);
        if (!is_absolute) {
            g_string_append_c(out, '-');
            print_symbol(out, block->table_symbol, 0);
        }
        g_string_append_c(out, '\n');
    }
}

static void define_symbol(GString *out, const Symbol *symbol)
{
    print_symbol(out, symbol, 0);
    g_string_append(out, ":\n");
}

/* The address of a label can be taken though nothing can jump there, and its block is gone. */
static void print_lost_labels(GString *out, const MachineFunction *function)
{
    GHashTable *kept = g_hash_table_new(NULL, NULL);
    VEC_EACH (const MachineBlock, block, function->blocks)
        if (block->label)
            g_hash_table_add(kept, (void *)block->label);
    VEC_EACH (const Block, block, function->rtl->symbol->function->blocks)
        if (block->label && !g_hash_table_contains(kept, block->label))
            define_symbol(out, block->label);
    g_hash_table_unref(kept);
}

static bool *find_named_blocks(const MachineFunction *function)
{
    bool *is_named = ARENA_ARRAY(function->arena, bool, function->blocks.count);
    VEC_EACH (const MachineBlock, block, function->blocks) {
        VEC_EACH (const int, entry, block->table)
            is_named[*entry] = true;
        VEC_EACH (const MachineInstr, instr, block->instrs)
            for (int i = 0; i < instr->operand_count; i++)
                if (instr->operands[i].kind == OPERAND_BLOCK && instr->operands[i].number >= 0)
                    is_named[instr->operands[i].number] = true;
    }
    return is_named;
}

static void mark(Printer *printer, const GString *out, const MachineFunction *function,
                 const Origin *origin)
{
    VEC_PUSH(function->arena, printer->marks, (Mark){out->len, origin});
}

static void print_body(Printer *printer, GString *out, const MachineFunction *function)
{
    const bool *is_named = find_named_blocks(function);
    const Origin *last = NULL;
    print_origin(printer, out, function->rtl->origin, &last);
    g_string_append(out, "\t.cfi_startproc\n");
    for (int i = 0; i < function->blocks.count; i++) {
        const MachineBlock *block = &function->blocks.at[i];
        if (block->is_aligned && function->target->loop_alignment)
            g_string_append_printf(out, "\t%s\n", function->target->loop_alignment);
        if (block->label)
            define_symbol(out, block->label);
        if (is_named[i]) {
            print_block_label(out, function, i);
            g_string_append(out, ":\n");
        }
        bool is_in_bundle = false;
        VEC_EACH (const MachineInstr, instr, block->instrs) {
            if (!is_in_bundle && instr->opcode != &OPCODE_DIRECTIVE)
                print_origin(printer, out, instr->origin, &last);
            mark(printer, out, function, instr->origin);
            print_instr(printer, out, function, instr);
            mark(printer, out, function, NULL);
            is_in_bundle = instr->flags & MACHINE_JOINS_NEXT;
        }
    }
    print_lost_labels(out, function);
    g_string_append(out, "\t.cfi_endproc\n");
}

void print_assembly(Printer *printer, GString *out, const MachineFunction *function)
{
    const Symbol *symbol = function->rtl->symbol;
    printer->marks = (Marks){0};
    print_section(out, symbol);
    print_attributes(out, symbol);
    g_string_append_printf(out, "\t%s\n", function->target->function_alignment);
    if (symbol->align > 4)
        g_string_append_printf(out, "\t.balign %" PRIu64 "\n", symbol->align);
    define_symbol(out, symbol);
    print_body(printer, out, function);
    g_string_append(out, "\t.size ");
    print_symbol(out, symbol, 0);
    g_string_append(out, ", .-");
    print_symbol(out, symbol, 0);
    g_string_append_c(out, '\n');
    VEC_EACH (const MachineBlock, block, function->blocks)
        if (block->table_symbol)
            print_table(out, function, block);
    print_startup_entries(out, symbol);
}

static void dump_reg(GString *out, const char *prefix, Reg reg)
{
    if (reg != NO_REG)
        g_string_append_printf(out, "%s%c%d", prefix, reg_is_virtual(reg) ? 'v' : 'r', reg);
}

static void dump_operand(GString *out, const Operand *operand)
{
    g_string_append(out, operand->kind == OPERAND_MEMORY  ? " ["
                         : operand->kind == OPERAND_BLOCK ? " block"
                                                          : " ");
    dump_reg(out, "", operand->reg);
    if (operand->slot)
        g_string_append_printf(out, "slot%d", operand->slot);
    if (operand->symbol)
        print_symbol(out, operand->symbol, 0);
    dump_reg(out, "+", operand->index);
    if (operand->scale)
        g_string_append_printf(out, "*%d", operand->scale);
    if (operand->kind == OPERAND_NUMBER || operand->kind == OPERAND_BLOCK)
        g_string_append_printf(out, "%" PRId64, operand->number);
    else if (operand->number)
        g_string_append_printf(out, "%+" PRId64, operand->number);
    g_string_append(out, operand->kind == OPERAND_MEMORY ? "]" : "");
}

void print_machine_ir(GString *out, const MachineFunction *function)
{
    define_symbol(out, function->rtl->symbol);
    for (int i = 0; i < function->blocks.count; i++) {
        const MachineBlock *block = &function->blocks.at[i];
        g_string_append_printf(out, "block%d: ; frequency %g, to", i, block->frequency);
        VEC_EACH (const int, successor, block->successors)
            g_string_append_printf(out, " %d", *successor);
        VEC_EACH (const MachineInstr, instr, block->instrs) {
            const char *format = instr->text ? instr->text : instr->opcode->format;
            g_string_append(out, "\n    ");
            print_quoted(out, format, strlen(format));
            g_string_append_printf(out, ".%d", instr->size);
            for (int k = 0; k < instr->operand_count; k++)
                dump_operand(out, &instr->operands[k]);
        }
        g_string_append_c(out, '\n');
    }
}
