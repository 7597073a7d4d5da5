/* printf's formats. Each conversion is rebuilt for the host, with an argument of a known type. */
#include "tools/kv3sim/alu.h"
#include "tools/kv3sim/lib/library.h"

typedef struct {
    GString *prefix; /* the percent sign and the flags */
    int width, precision;
    int size; /* of an integer argument */
} Conversion;

static uint64_t next_argument(Arguments *arguments)
{
    if (arguments->next < ARGUMENT_REGISTERS)
        return arguments->call->arg[arguments->next++];
    arguments->address += 8;
    return load_word(arguments->call->machine, arguments->address - 8);
}

static int read_count(const char **at, Arguments *arguments)
{
    enum { LARGEST = 1 << 24 };
    int64_t count = 0;
    if (**at == '*') {
        ++*at;
        count = (int32_t)next_argument(arguments);
    } else {
        while (g_ascii_isdigit(**at) && count <= LARGEST)
            count = count * 10 + *(*at)++ - '0';
    }
    if (count > LARGEST || count < -LARGEST)
        reject(machine_place(arguments->call->machine), "a field of the format is too wide");
    return (int)count;
}

/* Reads up to the conversion's letter. */
static void read_conversion(const char **at, Arguments *arguments, Conversion *conversion)
{
    g_string_assign(conversion->prefix, "%");
    for (; **at && strchr("-+ #0", **at); ++*at)
        g_string_append_c(conversion->prefix, **at);
    conversion->width = read_count(at, arguments);
    conversion->precision = -1;
    if (**at == '.') {
        ++*at;
        conversion->precision = read_count(at, arguments);
    }
    conversion->size = 4;
    for (; **at && strchr("hljztL", **at); ++*at)
        conversion->size = **at == 'h' ? MAX(conversion->size / 2, 1) : 8;
}

/* Appends one conversion. The variable arguments are the width, the precision and the value. */
static void print(GString *out, Conversion *conversion, const char *size, int letter, ...)
{
    g_string_append_printf(conversion->prefix, "*.*%s%c", size, letter);
    va_list values;
    va_start(values, letter);
    g_string_append_vprintf(out, conversion->prefix->str, values);
    va_end(values);
}

static void print_padded(GString *out, const Conversion *conversion, const char *bytes,
                         int64_t length)
{
    bool pads_right = conversion->width < 0 || strchr(conversion->prefix->str, '-');
    if (pads_right)
        g_string_append_len(out, bytes, length);
    for (int64_t i = length; i < ABS(conversion->width); i++)
        g_string_append_c(out, ' ');
    if (!pads_right)
        g_string_append_len(out, bytes, length);
}

static void convert(GString *out, Conversion *conversion, char letter, uint64_t value,
                    Machine *machine)
{
    int width = conversion->width, precision = conversion->precision;
    int unused_bits = 64 - 8 * conversion->size;
    if (strchr("di", letter)) {
        long long number = (int64_t)(value << unused_bits) >> unused_bits;
        print(out, conversion, "ll", letter, width, precision, number);
    } else if (strchr("ouxX", letter)) {
        unsigned long long number = value << unused_bits >> unused_bits;
        print(out, conversion, "ll", letter, width, precision, number);
    } else if (strchr("aAeEfFgG", letter)) {
        print(out, conversion, "", letter, width, precision, to_double(value));
    } else if (letter == 'p') {
        g_autofree char *text = g_strdup_printf("0x%llx", (unsigned long long)value);
        print_padded(out, conversion, text, (int64_t)strlen(text));
    } else if (letter == 'c') {
        print_padded(out, conversion, &(char){(char)value}, 1);
    } else if (letter == 's' && conversion->size == 4) {
        uint64_t length =
            string_length(machine, value, precision < 0 ? UINT64_MAX : (uint64_t)precision);
        print_padded(out, conversion, machine_access(machine, value, length, false),
                     (int64_t)length);
    } else if (letter == 'n') {
        uint64_t count = out->len;
        memcpy(machine_access(machine, value, conversion->size, true), &count, conversion->size);
    } else {
        reject(machine_place(machine), "the format has an unknown conversion");
    }
}

void format_text(GString *out, uint64_t format, Arguments *arguments)
{
    Machine *machine = arguments->call->machine;
    /* A copy, because %n may write over it. */
    g_autofree char *text = g_strdup(string_at(machine, format));
    g_autoptr(GString) prefix = g_string_new(NULL);
    for (const char *at = text; *at; at++) {
        bool has_percent = *at == '%';
        at += has_percent;
        if (!has_percent || *at == '%') {
            g_string_append_c(out, *at);
            continue;
        }
        Conversion conversion = {.prefix = prefix};
        read_conversion(&at, arguments, &conversion);
        if (!*at)
            reject(machine_place(machine), "the format ends inside a conversion");
        convert(out, &conversion, *at, next_argument(arguments), machine);
    }
}
