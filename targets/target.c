/* The list of targets. */
#include "targets/target.h"

#include <string.h>

extern const Target TARGET_X86_64;
extern const Target TARGET_AARCH64;
extern const Target TARGET_RISCV64;
extern const Target TARGET_KV3;

const Target *const TARGETS[] = {
    &TARGET_X86_64, &TARGET_AARCH64, &TARGET_RISCV64, &TARGET_KV3, NULL,
};

#if defined(__aarch64__)
#define HOST "aarch64"
#elif defined(__riscv)
#define HOST "riscv64"
#elif defined(__x86_64__)
#define HOST "x86_64"
#else
#define HOST "unknown"
#endif

/* Only ELF with the usual ABI: a triple for Windows, macOS or x32 names no target of ours. */
static bool names(const char *name, const char *architecture, size_t length)
{
    if (strncmp(name, architecture, length) != 0)
        return false;
    const char *system = name + length;
    return !*system || (*system == '-' && (strstr(system, "linux") || strstr(system, "elf")) &&
                        !g_str_has_suffix(system, "32"));
}

const Target *target_find(const char *name)
{
    for (const Target *const *target = TARGETS; *target; target++)
        if (names(name ? name : HOST, (*target)->name, strlen((*target)->name)))
            return *target;
    return NULL;
}
