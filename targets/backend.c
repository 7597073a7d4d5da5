/*
 * Compiles a module. It starts from what other files can see, and takes up a static function or
 * object only when finished code or data mentions it. The output keeps the order of the source.
 */
#include "targets/compile.h"
#include "targets/print.h"
#include "targets/steps.h"

#include <string.h>

typedef struct {
    Module *module;
    Arena *arena;
    Compiler compiler;
    Printer printer;
    GHashTable *texts;       /* of each symbol that is needed */
    GHashTable *definitions; /* by link name */
    VEC(const Symbol *) pending;
} Backend;

static bool is_emitted(const Symbol *symbol)
{
    return symbol->kind <= SYMBOL_STATIC &&
           (symbol->alias_of || (symbol->is_defined && !symbol->is_inline_only));
}

static void need(Backend *backend, const Symbol *symbol)
{
    if (!symbol || symbol->kind > SYMBOL_STATIC || g_hash_table_contains(backend->texts, symbol))
        return;
    g_hash_table_insert(backend->texts, (void *)symbol, arena_string(backend->arena));
    VEC_PUSH(backend->arena, backend->pending, symbol);
}

static bool emit_function(Backend *backend, const Symbol *symbol, GString *out, Refusal *refusal)
{
    const BackendOptions *options = backend->compiler.options;
    Arena *arena = arena_new();
    PassGains gains = {0};
    const MachineFunction *function =
        compile_function(&backend->compiler, arena, symbol, &gains, refusal);
    if (function) {
        print_assembly(&backend->printer, out, function);
        remark_printed(backend->compiler.observer->remarks, function->rtl, out->str,
                       backend->printer.marks);
        VEC_EACH (const MachineBlock, block, function->blocks)
            VEC_EACH (const MachineInstr, instr, block->instrs)
                for (int i = 0; i < instr->operand_count; i++)
                    need(backend, instr->operands[i].symbol);
        if (options->compiled)
            options->compiled(options->context, symbol, &gains);
    }
    bool succeeded = function != NULL;
    arena_free(arena);
    return succeeded;
}

static bool emit_symbol(Backend *backend, const Symbol *symbol, Refusal *refusal)
{
    GString *out = g_hash_table_lookup(backend->texts, symbol);
    if (symbol->alias_of) {
        print_alias(out, symbol);
        need(backend, g_hash_table_lookup(backend->definitions, symbol->alias_of));
    } else if (!is_emitted(symbol)) {
        print_attributes(out, symbol);
        /* An asm label can make a declaration name what another one defines. */
        if (symbol->link_name)
            need(backend, g_hash_table_lookup(backend->definitions, symbol->link_name));
    } else if (symbol->kind == SYMBOL_FUNCTION) {
        return emit_function(backend, symbol, out, refusal);
    } else {
        print_object(out, symbol);
        VEC_EACH (const Relocation, relocation, symbol->relocations) {
            need(backend, relocation->target);
            need(backend, relocation->minus);
        }
    }
    return true;
}

static void find_roots(Backend *backend)
{
    VEC_EACH (Symbol *, item, backend->module->symbols) {
        const Symbol *symbol = *item;
        if (!is_emitted(symbol))
            continue;
        if (symbol->link_name)
            g_hash_table_insert(backend->definitions, (void *)symbol->link_name, *item);
        if (symbol->is_external || symbol->is_used || symbol->is_constructor ||
            symbol->is_destructor)
            need(backend, symbol);
    }
}

static void assemble(const Backend *backend, GString *out)
{
    const BackendOptions *options = backend->compiler.options;
    if (options->source_name) {
        g_string_append(out, "\t.file ");
        print_quoted(out, options->source_name, strlen(options->source_name));
        g_string_append_c(out, '\n');
    }
    if (options->target->preamble)
        g_string_append_printf(out, "\t%s\n", options->target->preamble);
    g_string_append(out, backend->printer.file_table->str);
    VEC_EACH (const char *, text, backend->module->assembly)
        g_string_append_printf(out, "\t.text\n\t%s\n", *text);
    VEC_EACH (Symbol *, symbol, backend->module->symbols) {
        const GString *text = g_hash_table_lookup(backend->texts, *symbol);
        if (text)
            g_string_append_len(out, text->str, (gssize)text->len);
    }
    g_string_append(out, "\t.section .note.GNU-stack,\"\",@progbits\n");
}

bool backend_compile(Module *module, const BackendOptions *options, const PassObserver *observer,
                     GString *out, Refusal *refusal)
{
    static const PassObserver deaf = {0};
    Arena *arena = arena_new();
    Backend backend = {
        .module = module,
        .arena = arena,
        .compiler = {options, observer ? observer : &deaf, .literals = literals_new(arena)},
        .printer = {.options = options,
                    .file_table = arena_string(arena),
                    .file_numbers = arena_hash_table(arena, g_str_hash, g_str_equal)},
        .texts = arena_hash_table(arena, NULL, NULL),
        .definitions = arena_hash_table(arena, g_str_hash, g_str_equal)};
    MachineTraits machine = machine_traits(options);
    backend.compiler.optimizer = optimizer_new(arena, module, &options->passes, &machine, observer);
    find_roots(&backend);
    bool succeeded = true;
    for (int i = 0; i < backend.pending.count && succeeded; i++)
        succeeded = emit_symbol(&backend, backend.pending.at[i], refusal);
    if (succeeded)
        assemble(&backend, out);
    arena_free(arena);
    return succeeded;
}
