/* Assembles one file, line by line: labels, directives, and instructions gathered into bundles. */
#include "tools/kv3sim/reader.h"

#include <string.h>

typedef struct {
    Reader reader;
    GHashTable *sections; /* of this file, by name */
    Section *previous;
    GSList *pushed;
    GHashTable *locals; /* the symbols that .local named */
    GArray *pending;    /* the instructions of the open bundle */
    const char *function;
} Assembler;

/* ---- Sections ---- */

static bool is_named(const char *name, const char *stem)
{
    return g_str_has_prefix(name, stem) && (!name[strlen(stem)] || name[strlen(stem)] == '.');
}

static RegionId region_for(const char *name, const char *flags)
{
    if (is_named(name, ".text") || strchr(flags, 'x'))
        return REGION_CODE;
    if (is_named(name, ".tdata") || is_named(name, ".tbss") || strchr(flags, 'T'))
        return REGION_THREAD;
    bool is_writable = is_named(name, ".data") || is_named(name, ".bss") || strchr(flags, 'w');
    return is_writable ? REGION_DATA : REGION_CONSTANT;
}

static void switch_section(Assembler *as, const char *name, const char *flags)
{
    name = g_intern_string(name);
    Section *section = g_hash_table_lookup(as->sections, name);
    if (!section) {
        section = g_new(Section, 1);
        *section = (Section){.name = name,
                             .region = region_for(name, flags),
                             .align = 1,
                             .bytes = g_byte_array_new(),
                             .bundles = g_array_new(false, false, sizeof(Bundle)),
                             .fixups = g_array_new(false, false, sizeof(Fixup))};
        g_hash_table_insert(as->sections, (void *)name, section);
        g_ptr_array_add(as->reader.program->sections, section);
    }
    as->previous = as->reader.section;
    as->reader.section = section;
}

static void ignore_rest(Assembler *as, int unused)
{
    (void)unused;
    as->reader.at += strlen(as->reader.at);
}

static void enter_section(Assembler *as, int pushes)
{
    Reader *reader = &as->reader;
    if (pushes)
        as->pushed = g_slist_prepend(as->pushed, reader->section);
    g_autoptr(GString) name = g_string_new(NULL);
    g_autoptr(GString) flags = g_string_new(NULL);
    if (reader_peek(reader) == '"')
        reader_string(reader, name);
    else
        while (!strchr(" \t\r,", *reader->at))
            g_string_append_c(name, *reader->at++);
    if (reader_accept(reader, ','))
        reader_string(reader, flags);
    ignore_rest(as, 0);
    switch_section(as, name->str, flags->str);
}

static void leave_section(Assembler *as, int pops)
{
    const Section *section = !pops ? as->previous : as->pushed ? as->pushed->data : NULL;
    if (!section)
        reject(as->reader.place, "there is no section to go back to");
    if (pops)
        as->pushed = g_slist_delete_link(as->pushed, as->pushed);
    switch_section(as, section->name, "");
}

/* ---- Bundles ---- */

static void append_bundle(Assembler *as, Section *section)
{
    Bundle bundle = {.instrs = g_memdup2(as->pending->data, as->pending->len * sizeof(Instr)),
                     .count = (int)as->pending->len,
                     .address = section->size,
                     .place = as->reader.place,
                     .function = as->function};
    if (bundle.count)
        bundle.place = bundle.instrs[0].place;
    for (int i = 0; i < bundle.count; i++)
        bundle.bytes += bundle.instrs[i].syllables * SYLLABLE_BYTES;
    bundle_check(&bundle);
    g_array_append_val(section->bundles, bundle);
    section->size += MAX(bundle.bytes, SYLLABLE_BYTES);
    g_array_set_size(as->pending, 0);
}

static void add_instr(Assembler *as, const char *word)
{
    if (as->reader.section->region != REGION_CODE)
        reject(as->reader.place, "an instruction in the data section %s", as->reader.section->name);
    Instr instr = decode_instr(&as->reader, word);
    g_array_append_val(as->pending, instr);
}

/* Kalray's assembler pads with bundles of up to four nops. */
static void pad_code(Assembler *as, uint64_t bytes)
{
    enum { NOPS_PER_BUNDLE = 4 };
    for (uint64_t left = bytes / SYLLABLE_BYTES; left > 0; left--) {
        add_instr(as, "nop");
        if (left == 1 || as->pending->len == NOPS_PER_BUNDLE)
            append_bundle(as, as->reader.section);
    }
}

/* ---- Data ---- */

static void add_zeroes(Assembler *as, uint64_t count)
{
    Section *section = as->reader.section;
    if (section->region == REGION_CODE)
        reject(as->reader.place, "data in the code section %s", section->name);
    if (count > REGION_LIMIT - section->size)
        reject(as->reader.place, "the section %s is too large", section->name);
    section->size += count;
}

/* Returns the new bytes. */
static uint8_t *add_bytes(Assembler *as, uint64_t count)
{
    Section *section = as->reader.section;
    add_zeroes(as, count);
    guint filled = section->bytes->len;
    g_byte_array_set_size(section->bytes, section->size);
    memset(section->bytes->data + filled, 0, section->size - filled);
    return section->bytes->data + section->size - count;
}

static void add_values(Assembler *as, int size)
{
    Reader *reader = &as->reader;
    do {
        Fixup fixup = {reader->section->size, size, reader_expression(reader), reader->place};
        g_array_append_val(reader->section->fixups, fixup);
        add_zeroes(as, size);
    } while (reader_accept(reader, ','));
}

static void add_strings(Assembler *as, int terminator_size)
{
    do {
        g_autoptr(GString) bytes = g_string_new(NULL);
        reader_string(&as->reader, bytes);
        size_t size = bytes->len + terminator_size;
        if (size)
            memcpy(add_bytes(as, size), bytes->str, size);
    } while (reader_accept(&as->reader, ','));
}

static void add_space(Assembler *as, int unused)
{
    (void)unused;
    Reader *reader = &as->reader;
    int64_t count = reader_number(reader, 0, REGION_LIMIT);
    int fill = reader_accept(reader, ',') ? (int)reader_number(reader, INT8_MIN, UINT8_MAX) : 0;
    if (fill && count)
        memset(add_bytes(as, count), fill, count);
    else
        add_zeroes(as, count);
}

static uint64_t read_alignment(Reader *reader, bool is_exponent)
{
    enum { LARGEST_EXPONENT = 28 };
    if (is_exponent)
        return UINT64_C(1) << reader_number(reader, 0, LARGEST_EXPONENT);
    uint64_t align = reader_number(reader, 1, 1 << LARGEST_EXPONENT);
    if (align & (align - 1))
        reject(reader->place, "the alignment is not a power of two");
    return align;
}

static void align_to(Assembler *as, uint64_t align)
{
    enum { LARGEST_IN_CODE = 1 << 16 };
    Section *section = as->reader.section;
    section->align = MAX(section->align, align);
    uint64_t padding = -section->size & (align - 1);
    if (section->region != REGION_CODE)
        add_zeroes(as, padding);
    else if (align <= LARGEST_IN_CODE)
        pad_code(as, padding);
    else
        reject(as->reader.place, "the alignment is too large for code");
}

static void add_alignment(Assembler *as, int is_exponent)
{
    uint64_t align = read_alignment(&as->reader, is_exponent);
    reader_expect_end(&as->reader);
    align_to(as, align);
}

/* ---- Symbols ---- */

enum { BIND_LOCAL, BIND_GLOBAL, BIND_WEAK };

static Symbol *read_symbol(Assembler *as)
{
    return reader_symbol(&as->reader, reader_name(&as->reader));
}

static void bind_symbols(Assembler *as, int binding)
{
    do {
        Symbol *symbol = read_symbol(as);
        symbol->is_global = binding != BIND_LOCAL;
        symbol->is_weak |= binding == BIND_WEAK;
        if (binding == BIND_LOCAL)
            g_hash_table_add(as->locals, symbol);
    } while (reader_accept(&as->reader, ','));
}

static void equate(Assembler *as, Symbol *symbol)
{
    symbol->value = reader_expression(&as->reader);
    reader_define(&as->reader, symbol);
}

static void set_symbol(Assembler *as, int unused)
{
    (void)unused;
    Symbol *symbol = read_symbol(as);
    reader_expect(&as->reader, ',');
    equate(as, symbol);
}

static void add_common(Assembler *as, int is_local)
{
    Reader *reader = &as->reader;
    Symbol *symbol = read_symbol(as);
    reader_expect(reader, ',');
    int64_t size = reader_number(reader, 0, REGION_LIMIT);
    uint64_t align = reader_accept(reader, ',') ? read_alignment(reader, false) : 8;
    Section *present = reader->section, *previous = as->previous;
    switch_section(as, ".bss.common", "");
    align_to(as, align);
    reader_define_here(reader, symbol);
    symbol->is_global = symbol->is_common = !is_local && !g_hash_table_contains(as->locals, symbol);
    add_zeroes(as, size);
    reader->section = present;
    as->previous = previous;
}

/* ---- Lines ---- */

/* clang-format off */
static const struct {
    const char *name;
    void (*read)(Assembler *as, int argument);
    int argument;
} DIRECTIVES[] = {
    {".byte", add_values, 1}, {".short", add_values, 2}, {".2byte", add_values, 2},
    {".word", add_values, 4}, {".long", add_values, 4}, {".4byte", add_values, 4},
    {".quad", add_values, 8}, {".8byte", add_values, 8},
    {".ascii", add_strings, 0}, {".asciz", add_strings, 1}, {".string", add_strings, 1},
    {".zero", add_space, 0}, {".skip", add_space, 0}, {".space", add_space, 0},
    {".align", add_alignment, false}, {".balign", add_alignment, false},
    {".p2align", add_alignment, true},
    {".section", enter_section, false}, {".pushsection", enter_section, true},
    {".previous", leave_section, false}, {".popsection", leave_section, true},
    {".globl", bind_symbols, BIND_GLOBAL}, {".global", bind_symbols, BIND_GLOBAL},
    {".weak", bind_symbols, BIND_WEAK}, {".local", bind_symbols, BIND_LOCAL},
    {".set", set_symbol, 0}, {".equ", set_symbol, 0},
    {".comm", add_common, false}, {".lcomm", add_common, true},
};
/* clang-format on */

/* They change nothing that runs, so they may even stand inside a bundle. */
static bool is_annotation(const char *word)
{
    static const char *const names[] = {".file",   ".loc",       ".type",  ".size",
                                        ".hidden", ".protected", ".ident", NULL};
    return g_str_has_prefix(word, ".cfi_") || g_strv_contains(names, word);
}

static void require_closed_bundle(Assembler *as, const char *what)
{
    if (as->pending->len)
        reject(as->reader.place, "%s inside a bundle: ';;' is missing", what);
}

static void read_directive(Assembler *as, const char *word)
{
    if (is_annotation(word)) {
        ignore_rest(as, 0);
        return;
    }
    require_closed_bundle(as, word);
    if (!strcmp(word, ".text") || !strcmp(word, ".data") || !strcmp(word, ".bss")) {
        switch_section(as, word, "");
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(DIRECTIVES); i++) {
        if (strcmp(DIRECTIVES[i].name, word) == 0) {
            DIRECTIVES[i].read(as, DIRECTIVES[i].argument);
            return;
        }
    }
    reject(as->reader.place, "unknown directive %s", word);
}

static void read_line(Assembler *as)
{
    Reader *reader = &as->reader;
    if (reader_peek(reader) == ';' && reader->at[1] == ';') {
        reader->at += 2;
        if (as->pending->len)
            append_bundle(as, reader->section);
        return;
    }
    for (const Symbol *label; (label = reader_try_label(reader));) {
        require_closed_bundle(as, "a label");
        if (!g_str_has_prefix(label->name, ".L") && !g_ascii_isdigit(label->name[0]))
            as->function = label->name;
    }
    const char *word = reader_try_name(reader);
    if (!word)
        return;
    if (reader_accept(reader, '='))
        equate(as, reader_symbol(reader, word));
    else if (word[0] == '.')
        read_directive(as, word);
    else
        add_instr(as, word);
}

void assemble_file(Program *program, const char *path)
{
    g_autofree char *text = NULL;
    gsize length;
    GError *error = NULL;
    if (!g_file_get_contents(path, &text, &length, &error))
        reject((Place){0}, "%s", error->message);
    if (strlen(text) != length)
        reject((Place){0}, "%s is not text", path);

    g_autoptr(GHashTable) symbols = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) sections = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) locals = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) pending = g_array_new(false, false, sizeof(Instr));
    Assembler as = {.reader = {.place = {path, 0}, .program = program, .symbols = symbols},
                    .sections = sections,
                    .locals = locals,
                    .pending = pending};
    guint first_section = program->sections->len;
    switch_section(&as, ".text", "");
    for (char *line = text, *end; *line; line = end) {
        end = line + strcspn(line, "\n");
        if (*end)
            *end++ = '\0';
        as.reader.at = line;
        as.reader.place.line++;
        read_line(&as);
        reader_expect_end(&as.reader);
    }
    require_closed_bundle(&as, "the file ends");
    g_slist_free(as.pushed);

    for (guint i = first_section; i < program->sections->len; i++) {
        Section *section = program->sections->pdata[i];
        if (section->region == REGION_CODE)
            append_bundle(&as, section);
    }
}
