/*
 * Links the assembled files: places the sections, resolves the symbols, and checks what needs
 * addresses, which is the reach of branches and the shape of hardware loops.
 */
#include "tools/kv3sim/lib/library.h"

#include <stdlib.h>
#include <string.h>

static void place_section(Program *program, Memory *memory, Section *section)
{
    if (section->region == REGION_CODE) {
        uint64_t align = MAX(section->align, SYLLABLE_BYTES);
        uint64_t start = (program->code_size + align - 1) / align * align;
        section->address = region_start(REGION_CODE) + start;
        program->code_size = start + section->size;
        return;
    }
    /* Whole words, because an atomic operation on a byte accesses the word around it. */
    section->address =
        memory_extend(memory, section->region, (section->size + 3) / 4 * 4, MAX(section->align, 4));
    if (!section->address)
        reject((Place){0}, "there is no room for the section %s", section->name);
    if (section->bytes->len)
        memcpy(memory_at(memory, section->address, section->bytes->len, false),
               section->bytes->data, section->bytes->len);
}

static void export_symbol(Program *program, Symbol *symbol)
{
    const Symbol *rival = g_hash_table_lookup(program->globals, symbol->name);
    if (rival && (symbol->is_weak || symbol->is_common))
        return;
    if (rival && !rival->is_weak && !rival->is_common)
        reject(symbol->place, "'%s' is defined in %s too", symbol->name, rival->place.file);
    g_hash_table_insert(program->globals, (void *)symbol->name, symbol);
}

static uint64_t evaluate(const Program *program, const Expression *value, Place place, int depth);

static uint64_t address_of(const Program *program, const Symbol *symbol, Place place, int depth)
{
    enum { LONGEST_CHAIN = 16 };
    if (!symbol)
        return 0;
    if (depth > LONGEST_CHAIN)
        reject(place, "'%s' is defined by itself", symbol->name);
    const Symbol *global = g_hash_table_lookup(program->globals, symbol->name);
    if (global && (symbol->is_global || !symbol->is_defined))
        symbol = global;
    if (symbol->section)
        return symbol->section->address + symbol->offset;
    if (symbol->is_defined)
        return evaluate(program, &symbol->value, place, depth + 1);
    uint64_t address = library_address(symbol->name);
    if (!address && !symbol->is_weak)
        reject(place, "undefined symbol '%s'", symbol->name);
    return address;
}

static uint64_t evaluate(const Program *program, const Expression *value, Place place, int depth)
{
    return address_of(program, value->plus, place, depth) -
           address_of(program, value->minus, place, depth) + (uint64_t)value->number;
}

static void apply_fixup(const Program *program, Memory *memory, const Section *section,
                        const Fixup *fixup)
{
    int64_t value = (int64_t)evaluate(program, &fixup->value, fixup->place, 0);
    int bits = 8 * fixup->size;
    if (fixup->value.relocation != PLAIN_ADDRESS)
        reject(fixup->place, "data cannot have this relocation");
    if (bits < 64 && (value < -(INT64_C(1) << (bits - 1)) || value >= INT64_C(1) << bits))
        reject(fixup->place, "the value does not fit %d bits", bits);
    memcpy(memory_at(memory, section->address + fixup->offset, fixup->size, false), &value,
           fixup->size);
}

static bool transfers_control(const Bundle *bundle)
{
    for (int i = 0; i < bundle->count; i++)
        if (bundle->instrs[i].action >= DO_CB && bundle->instrs[i].action != DO_ERROP)
            return true;
    return false;
}

static void check_loop(Bundle *loopdo, const Instr *instr)
{
    Bundle *last = loopdo + 1;
    while (last->count && last->address + last->bytes < instr->immediate)
        last++;
    if (!last->count || last->address + last->bytes != instr->immediate)
        reject(instr->place, "the end of a hardware loop must follow its body");
    if (transfers_control(last))
        reject(last->place, "a branch in the last bundle of a hardware loop");
    last->ends_loop = true;
}

static void check_target(const Program *program, const Bundle *bundle, const Instr *instr)
{
    Form form = instr->mnemonic->form;
    /* A call that is too long gets a stub from the linker, and a weak function may be absent. */
    if (form == FORM_LABEL && (library_routine(instr->immediate) || !instr->immediate))
        return;
    if (!program_bundle(program, instr->immediate))
        reject(instr->place, "'%s' is not a bundle of the program", instr->expression.plus->name);
    int64_t reach = (int64_t)SYLLABLE_BYTES << (form == FORM_LABEL ? 26 : 16);
    int64_t distance = (int64_t)(instr->immediate - bundle->address);
    if (distance < -reach || distance >= reach)
        reject(instr->place, "'%s' is out of reach of %s", instr->expression.plus->name,
               instr->mnemonic->name);
}

static void link_instr(const Program *program, Bundle *bundle, Instr *instr)
{
    instr->immediate = evaluate(program, &instr->expression, instr->place, 0);
    Relocation relocation = instr->expression.relocation;
    bool is_thread_local = instr->immediate >> 32 == REGION_THREAD;
    if (instr->expression.plus && is_thread_local != (relocation == THREAD_RELATIVE))
        reject(instr->place, "@tlsle, and nothing else, reaches thread-local symbols");
    if (relocation == THREAD_RELATIVE)
        instr->immediate -= region_start(REGION_THREAD);
    if (relocation == PC_RELATIVE)
        instr->immediate -= bundle->address;
    if (instr->mnemonic->form >= FORM_LABEL)
        check_target(program, bundle, instr);
    if (instr->action == DO_LOOPDO)
        check_loop(bundle, instr);
}

static void index_bundles(Program *program, const Section *section)
{
    for (guint i = 0; i < section->bundles->len; i++) {
        Bundle *bundle = &g_array_index(section->bundles, Bundle, i);
        bundle->address += section->address;
        program->bundle_at[(uint32_t)bundle->address / SYLLABLE_BYTES] = bundle;
    }
}

static void link_section(const Program *program, Memory *memory, const Section *section)
{
    for (guint i = 0; i < section->fixups->len; i++)
        apply_fixup(program, memory, section, &g_array_index(section->fixups, Fixup, i));
    for (guint i = 0; i < section->bundles->len; i++) {
        Bundle *bundle = &g_array_index(section->bundles, Bundle, i);
        for (int j = 0; j < bundle->count; j++)
            link_instr(program, bundle, &bundle->instrs[j]);
    }
}

/* .init_array.N comes before .init_array, by increasing N. */
static long priority_of(const Section *section)
{
    const char *dot = strchr(section->name + 1, '.');
    return dot ? strtol(dot + 1, NULL, 10) : G_MAXINT;
}

static int compare_priorities(const void *a, const void *b)
{
    long left = priority_of(*(Section *const *)a), right = priority_of(*(Section *const *)b);
    return (left > right) - (left < right);
}

static GArray *collect_functions(const Program *program, const Memory *memory, const char *prefix,
                                 bool reverses)
{
    g_autoptr(GPtrArray) sections = g_ptr_array_new();
    for (guint i = 0; i < program->sections->len; i++) {
        Section *section = program->sections->pdata[i];
        if (section->region != REGION_CODE && g_str_has_prefix(section->name, prefix))
            g_ptr_array_add(sections, section);
    }
    g_ptr_array_sort(sections, compare_priorities);
    GArray *functions = g_array_new(false, false, sizeof(uint64_t));
    for (guint i = 0; i < sections->len; i++) {
        const Section *section = sections->pdata[i];
        for (uint64_t offset = 0; offset + 8 <= section->size; offset += 8)
            g_array_insert_vals(functions, reverses ? 0 : functions->len,
                                memory_at(memory, section->address + offset, 8, false), 1);
    }
    return functions;
}

void link_program(Program *program, Memory *memory)
{
    GPtrArray *sections = program->sections;
    /* As on a real system, no object's address looks like a null pointer when cut to an int. */
    memory_extend(memory, REGION_DATA, 1, 1);
    memory_extend(memory, REGION_CONSTANT, 1, 1);
    for (guint i = 0; i < sections->len; i++)
        place_section(program, memory, sections->pdata[i]);
    program->globals = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < program->symbols->len; i++) {
        Symbol *symbol = program->symbols->pdata[i];
        if (symbol->is_global && symbol->is_defined)
            export_symbol(program, symbol);
    }
    program->bundle_at = g_new0(Bundle *, program->code_size / SYLLABLE_BYTES);
    for (guint i = 0; i < sections->len; i++)
        index_bundles(program, sections->pdata[i]);
    for (guint i = 0; i < sections->len; i++)
        link_section(program, memory, sections->pdata[i]);
    program->constructors = collect_functions(program, memory, ".init_array", false);
    program->destructors = collect_functions(program, memory, ".fini_array", true);
    program->main = address_of(program, &(Symbol){.name = g_intern_string("main")}, (Place){0}, 0);
}
