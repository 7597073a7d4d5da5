/* <string.h>, <strings.h> and <ctype.h>, on checked views of the program's memory. */
#include "tools/kv3sim/lib/library.h"

#include <ctype.h>
#include <string.h>

enum { GIVES_END = 1, FORBIDS_OVERLAP = 2, IS_BOUNDED = 4, APPENDS = 8, FOLDS_CASE = 16 };

static bool has(const Call *call, int flag)
{
    return call->routine->variant & flag;
}

static void copy(const Call *call, uint64_t to, uint64_t from, uint64_t size)
{
    /* Compilers assign a struct to itself with memcpy. */
    if (has(call, FORBIDS_OVERLAP) && to != from && (to - from < size || from - to < size))
        reject(machine_place(call->machine), "the arguments of %s overlap", call->routine->name);
    memmove(machine_access(call->machine, to, size, true),
            machine_access(call->machine, from, size, false), size);
}

static void fill(const Call *call, uint64_t to, int byte, uint64_t size)
{
    memset(machine_access(call->machine, to, size, true), byte, size);
}

static uint64_t run_memcpy(Call *call)
{
    copy(call, call->arg[0], call->arg[1], call->arg[2]);
    return call->arg[0] + (has(call, GIVES_END) ? call->arg[2] : 0);
}

static uint64_t run_memset(Call *call)
{
    fill(call, call->arg[0], (int)call->arg[1], call->arg[2]);
    return call->arg[0];
}

static uint64_t run_bzero(Call *call)
{
    fill(call, call->arg[0], 0, call->arg[1]);
    return GARBAGE;
}

static uint64_t run_memcmp(Call *call)
{
    uint64_t size = call->arg[2];
    return from_int(memcmp(machine_access(call->machine, call->arg[0], size, false),
                           machine_access(call->machine, call->arg[1], size, false), size));
}

static int byte_at(const Call *call, uint64_t address)
{
    return *(const uint8_t *)machine_access(call->machine, address, 1, false);
}

static uint64_t run_memchr(Call *call)
{
    for (uint64_t i = 0; i < call->arg[2]; i++)
        if (byte_at(call, call->arg[0] + i) == (uint8_t)call->arg[1])
            return call->arg[0] + i;
    return 0;
}

static uint64_t bound(const Call *call, int argument)
{
    return has(call, IS_BOUNDED) ? call->arg[argument] : UINT64_MAX;
}

static uint64_t run_strlen(Call *call)
{
    return string_length(call->machine, call->arg[0], bound(call, 1));
}

static uint64_t run_strcpy(Call *call)
{
    uint64_t to = call->arg[0], length = string_length(call->machine, call->arg[1], bound(call, 2));
    if (has(call, APPENDS))
        to += string_length(call->machine, to, UINT64_MAX);
    copy(call, to, call->arg[1], length);
    bool pads = has(call, IS_BOUNDED) && !has(call, APPENDS);
    fill(call, to + length, 0, pads ? call->arg[2] - length : 1);
    return has(call, GIVES_END) ? to + length : call->arg[0];
}

static uint64_t run_strdup(Call *call)
{
    uint64_t length = run_strlen(call), address = heap_allocate(call->machine, length + 1, 1);
    if (address) {
        copy(call, address, call->arg[0], length);
        fill(call, address + length, 0, 1);
    }
    return address;
}

static uint64_t run_strcmp(Call *call)
{
    for (uint64_t i = 0; i < bound(call, 2); i++) {
        int left = byte_at(call, call->arg[0] + i), right = byte_at(call, call->arg[1] + i);
        int difference = has(call, FOLDS_CASE) ? tolower(left) - tolower(right) : left - right;
        if (difference || !left)
            return from_int(difference);
    }
    return 0;
}

static uint64_t run_find_character(Call *call)
{
    const char *text = string_at(call->machine, call->arg[0]);
    const char *found =
        ((char *(*)(const char *, int))call->routine->host)(text, (int)call->arg[1]);
    return found ? call->arg[0] + (found - text) : 0;
}

static uint64_t run_find_string(Call *call)
{
    const char *text = string_at(call->machine, call->arg[0]);
    const char *found = ((char *(*)(const char *, const char *))call->routine->host)(
        text, string_at(call->machine, call->arg[1]));
    return found ? call->arg[0] + (found - text) : 0;
}

static uint64_t run_span(Call *call)
{
    return ((size_t (*)(const char *, const char *))call->routine->host)(
        string_at(call->machine, call->arg[0]), string_at(call->machine, call->arg[1]));
}

static uint64_t run_strtok(Call *call)
{
    static uint64_t rest;
    Machine *machine = call->machine;
    const char *separators = string_at(machine, call->arg[1]);
    uint64_t start = call->arg[0] ? call->arg[0] : rest;
    start += strspn(string_at(machine, start), separators);
    rest = start + strcspn(string_at(machine, start), separators);
    if (rest == start)
        return 0;
    if (byte_at(call, rest))
        fill(call, rest++, 0, 1);
    return start;
}

static uint64_t run_strerror(Call *call)
{
    return library_copy_string(call->machine, strerror((int)call->arg[0]));
}

static uint64_t run_ctype(Call *call)
{
    int character = (int)call->arg[0];
    if (character < INT8_MIN || character > UINT8_MAX)
        reject(machine_place(call->machine), "%s got no character", call->routine->name);
    return from_int(((int (*)(int))call->routine->host)(character));
}

/* clang-format off */
#define CTYPE(name) {#name, run_ctype, 0, HOST(name)}

const Routine STRING_ROUTINES[] = {
    {"memcpy", run_memcpy, FORBIDS_OVERLAP, NULL},
    {"mempcpy", run_memcpy, FORBIDS_OVERLAP | GIVES_END, NULL},
    {"memmove", run_memcpy, 0, NULL},
    {"memset", run_memset, 0, NULL},
    {"bzero", run_bzero, 0, NULL},
    {"memcmp", run_memcmp, 0, NULL},
    {"bcmp", run_memcmp, 0, NULL},
    {"memchr", run_memchr, 0, NULL},
    {"strlen", run_strlen, 0, NULL},
    {"strnlen", run_strlen, IS_BOUNDED, NULL},
    {"strcpy", run_strcpy, 0, NULL},
    {"stpcpy", run_strcpy, GIVES_END, NULL},
    {"strncpy", run_strcpy, IS_BOUNDED, NULL},
    {"stpncpy", run_strcpy, IS_BOUNDED | GIVES_END, NULL},
    {"strcat", run_strcpy, APPENDS, NULL},
    {"strncat", run_strcpy, APPENDS | IS_BOUNDED, NULL},
    {"strdup", run_strdup, 0, NULL},
    {"strndup", run_strdup, IS_BOUNDED, NULL},
    {"strcmp", run_strcmp, 0, NULL},
    {"strncmp", run_strcmp, IS_BOUNDED, NULL},
    {"strcasecmp", run_strcmp, FOLDS_CASE, NULL},
    {"strncasecmp", run_strcmp, FOLDS_CASE | IS_BOUNDED, NULL},
    {"strchr", run_find_character, 0, HOST(strchr)},
    {"strrchr", run_find_character, 0, HOST(strrchr)},
    {"strstr", run_find_string, 0, HOST(strstr)},
    {"strpbrk", run_find_string, 0, HOST(strpbrk)},
    {"strspn", run_span, 0, HOST(strspn)},
    {"strcspn", run_span, 0, HOST(strcspn)},
    {"strtok", run_strtok, 0, NULL},
    {"strerror", run_strerror, 0, NULL},
    CTYPE(isalnum), CTYPE(isalpha), CTYPE(isblank), CTYPE(iscntrl), CTYPE(isdigit), CTYPE(isgraph),
    CTYPE(islower), CTYPE(isprint), CTYPE(ispunct), CTYPE(isspace), CTYPE(isupper), CTYPE(isxdigit),
    CTYPE(tolower), CTYPE(toupper),
    {0},
};
/* clang-format on */
