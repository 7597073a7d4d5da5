/* <stdio.h>. A FILE pointer of the program is a small number that stands for a stream of the host.
 */
#include "tools/kv3sim/lib/library.h"

#include <errno.h>
#include <string.h>

enum { MAX_STREAMS = 64 };

static FILE *opened[MAX_STREAMS];

static FILE *stream_for(const Call *call, uint64_t number)
{
    if (number >= STREAM_IN && number <= STREAM_ERROR)
        return number == STREAM_IN ? stdin : number == STREAM_OUT ? stdout : stderr;
    if (number >= MAX_STREAMS || !opened[number])
        reject(machine_place(call->machine), "%s got no open stream", call->routine->name);
    return opened[number];
}

/* The variant of the printf family: how many arguments come before the format, and these flags. */
enum { LEADING = 3, TO_STRING = 4, TAKES_LIST = 8 };

static uint64_t run_printf(Call *call)
{
    int variant = call->routine->variant, leading = variant & LEADING;
    Arguments arguments = {call, leading + 1, call->machine->r[REG_SP]};
    if (variant & TAKES_LIST)
        arguments = (Arguments){call, ARGUMENT_REGISTERS, call->arg[leading + 1]};
    g_autoptr(GString) text = g_string_new(NULL);
    format_text(text, call->arg[leading], &arguments);
    if (variant & TO_STRING) {
        uint64_t size = leading == 2 ? MIN(call->arg[1], text->len + 1) : text->len + 1;
        if (size) {
            text->str[size - 1] = '\0';
            memcpy(machine_access(call->machine, call->arg[0], size, true), text->str, size);
        }
    } else {
        FILE *stream = leading ? stream_for(call, call->arg[0]) : stdout;
        if (fwrite(text->str, 1, text->len, stream) != text->len)
            return from_int(EOF);
    }
    return from_int((int)text->len);
}

static uint64_t run_puts(Call *call)
{
    return from_int(puts(string_at(call->machine, call->arg[0])));
}

static uint64_t run_fputs(Call *call)
{
    return from_int(fputs(string_at(call->machine, call->arg[0]), stream_for(call, call->arg[1])));
}

/* The variant is the stream that is implied, if any. */
static uint64_t run_on_character(Call *call)
{
    int implied = call->routine->variant;
    FILE *stream = stream_for(call, implied ? (uint64_t)implied : call->arg[1]);
    return from_int(((int (*)(int, FILE *))call->routine->host)((int)call->arg[0], stream));
}

static uint64_t run_on_stream(Call *call)
{
    int implied = call->routine->variant;
    FILE *stream = stream_for(call, implied ? (uint64_t)implied : call->arg[0]);
    return from_int(((int (*)(FILE *))call->routine->host)(stream));
}

static uint64_t run_fflush(Call *call)
{
    return from_int(fflush(call->arg[0] ? stream_for(call, call->arg[0]) : NULL));
}

static uint64_t run_transfer(Call *call)
{
    bool reads = call->routine->variant;
    uint64_t size = call->arg[1], count = call->arg[2], total;
    if (!g_uint64_checked_mul(&total, size, count))
        total = UINT64_MAX;
    void *bytes = machine_access(call->machine, call->arg[0], total, reads);
    FILE *stream = stream_for(call, call->arg[3]);
    return reads ? fread(bytes, size, count, stream) : fwrite(bytes, size, count, stream);
}

static uint64_t run_fgets(Call *call)
{
    int size = MAX((int)call->arg[1], 0);
    char *line = machine_access(call->machine, call->arg[0], size, true);
    return fgets(line, size, stream_for(call, call->arg[2])) ? call->arg[0] : 0;
}

static uint64_t run_fopen(Call *call)
{
    uint64_t number = STREAM_ERROR + 1;
    while (number < MAX_STREAMS && opened[number])
        number++;
    if (number == MAX_STREAMS)
        return 0;
    errno = 0;
    opened[number] =
        fopen(string_at(call->machine, call->arg[0]), string_at(call->machine, call->arg[1]));
    library_pass_errno(call->machine);
    return opened[number] ? number : 0;
}

static uint64_t run_fclose(Call *call)
{
    FILE *stream = stream_for(call, call->arg[0]);
    if (call->arg[0] <= STREAM_ERROR)
        return from_int(fflush(stream));
    opened[call->arg[0]] = NULL;
    return from_int(fclose(stream));
}

static uint64_t run_fseek(Call *call)
{
    return from_int(fseek(stream_for(call, call->arg[0]), (long)call->arg[1], (int)call->arg[2]));
}

static uint64_t run_ftell(Call *call)
{
    return ftell(stream_for(call, call->arg[0]));
}

const Routine STDIO_ROUTINES[] = {
    {"printf", run_printf, 0, NULL},
    {"fprintf", run_printf, 1, NULL},
    {"sprintf", run_printf, 1 | TO_STRING, NULL},
    {"snprintf", run_printf, 2 | TO_STRING, NULL},
    {"vprintf", run_printf, TAKES_LIST, NULL},
    {"vfprintf", run_printf, 1 | TAKES_LIST, NULL},
    {"vsprintf", run_printf, 1 | TO_STRING | TAKES_LIST, NULL},
    {"vsnprintf", run_printf, 2 | TO_STRING | TAKES_LIST, NULL},
    {"puts", run_puts, 0, NULL},
    {"fputs", run_fputs, 0, NULL},
    {"putchar", run_on_character, STREAM_OUT, HOST(fputc)},
    {"putc", run_on_character, 0, HOST(fputc)},
    {"fputc", run_on_character, 0, HOST(fputc)},
    {"ungetc", run_on_character, 0, HOST(ungetc)},
    {"getchar", run_on_stream, STREAM_IN, HOST(fgetc)},
    {"getc", run_on_stream, 0, HOST(fgetc)},
    {"fgetc", run_on_stream, 0, HOST(fgetc)},
    {"feof", run_on_stream, 0, HOST(feof)},
    {"ferror", run_on_stream, 0, HOST(ferror)},
    {"fflush", run_fflush, 0, NULL},
    {"fread", run_transfer, true, NULL},
    {"fwrite", run_transfer, false, NULL},
    {"fgets", run_fgets, 0, NULL},
    {"fopen", run_fopen, 0, NULL},
    {"fclose", run_fclose, 0, NULL},
    {"fseek", run_fseek, 0, NULL},
    {"ftell", run_ftell, 0, NULL},
    {0},
};
