/* Initial data: runs of zeroes, text, other bytes and addresses. */
#include "targets/print.h"

#include <inttypes.h>

enum { SHORTEST_ZEROES = 16, BYTES_A_LINE = 64 };

static uint64_t count_zeroes(const Symbol *object, uint64_t from, uint64_t to)
{
    uint64_t end = object->data ? from : to;
    while (end < to && !object->data[end])
        end++;
    return end - from;
}

static bool looks_like_text(const uint8_t *bytes, uint64_t count)
{
    uint64_t printable = 0;
    for (uint64_t i = 0; i < count; i++)
        printable += g_ascii_isprint(bytes[i]);
    return 2 * printable >= count;
}

static void print_bytes(GString *out, const Symbol *object, uint64_t from, uint64_t to)
{
    while (from < to) {
        uint64_t count = count_zeroes(object, from, to);
        if (count >= SHORTEST_ZEROES || count == to - from) {
            g_string_append_printf(out, "\t.zero %" PRIu64 "\n", count);
            from += count;
            continue;
        }
        const uint8_t *bytes = object->data + from;
        count = MIN(to - from, BYTES_A_LINE);
        if (looks_like_text(bytes, count)) {
            g_string_append(out, "\t.ascii ");
            print_quoted(out, (const char *)bytes, count);
        } else {
            count = MIN(count, SHORTEST_ZEROES);
            for (uint64_t i = 0; i < count; i++)
                g_string_append_printf(out, i ? ",%u" : "\t.byte %u", bytes[i]);
        }
        g_string_append_c(out, '\n');
        from += count;
    }
}

static void print_relocation(GString *out, const Relocation *relocation)
{
    if (relocation->size == 1)
        g_string_append(out, "\t.byte ");
    else
        g_string_append_printf(out, "\t.%dbyte ", relocation->size);
    print_symbol(out, relocation->target, relocation->addend);
    if (relocation->minus) {
        g_string_append_c(out, '-');
        print_symbol(out, relocation->minus, 0);
    }
    g_string_append_c(out, '\n');
}

/* The x86-64 ABI lets code assume 16 for an array of that size, and it does no harm elsewhere. */
static uint64_t alignment_of(const Symbol *object)
{
    bool is_long_array = object->type->kind == TYPE_ARRAY && object->size >= 16;
    return MAX(object->align, is_long_array && object->name && !object->section ? 16 : 1);
}

void print_object(GString *out, const Symbol *object)
{
    print_section(out, object);
    print_attributes(out, object);
    if (alignment_of(object) > 1)
        g_string_append_printf(out, "\t.balign %" PRIu64 "\n", alignment_of(object));
    if (object->name) {
        g_string_append(out, "\t.size ");
        print_symbol(out, object, 0);
        g_string_append_printf(out, ", %" PRIu64 "\n", object->size);
    }
    print_symbol(out, object, 0);
    g_string_append(out, ":\n");
    uint64_t done = 0;
    VEC_EACH (const Relocation, relocation, object->relocations) {
        print_bytes(out, object, done, relocation->offset);
        print_relocation(out, relocation);
        done = relocation->offset + relocation->size;
    }
    /* Even an empty object needs an address of its own. */
    if (object->size == 0 && !object->section)
        g_string_append(out, "\t.zero 1\n");
    print_bytes(out, object, done, object->size);
}

static void print_startup_entry(GString *out, const Symbol *function, const char *array,
                                int priority)
{
    g_string_append_printf(out, "\t.section .%s_array", array);
    if (priority)
        g_string_append_printf(out, ".%05d", priority);
    g_string_append(out, ",\"aw\"\n\t.balign 8\n");
    print_relocation(out, &(Relocation){.size = 8, .target = function});
}

void print_startup_entries(GString *out, const Symbol *function)
{
    if (function->is_constructor)
        print_startup_entry(out, function, "init", function->constructor_priority);
    if (function->is_destructor)
        print_startup_entry(out, function, "fini", function->destructor_priority);
}
