/* One list of patterns a role. The first that fits wins, and -fNAME stands for -fno-NAME too. */
#include "src/gcc_flags.h"

#include "src/paths.h"

#include <string.h>

#define PATTERNS(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    GccRole role;
    const char *const *patterns;
} Group;

/* clang-format off */
static const Group GROUPS[] = {
    {GCC_HARMLESS, PATTERNS(
        "-fno-trapv", "-fno-rounding-math", "-fno-signaling-nans", "-fno-non-call-exceptions",
        "-fno-stack-protector", "-fno-sanitize*", "-fno-common", "-fcf-protection=none",
        "-fvisibility=default", "-march=native", "-march=x86-64", "-march=armv8-a",
        "-march=rv64gc", "-march=kv3-1", "-mabi=lp64d", "-mtune=", "-msse", "-msse2",
        "-mfpmath=sse")},
    {GCC_UNSUPPORTED, PATTERNS(
        "-ftrapv", "-frounding-math", "-fsignaling-nans", "-fnon-call-exceptions",
        "-fsingle-precision-constant", "-ffp-model=strict", "-ffp-exception-behavior=",
        "-fsso-struct=", "-fexec-charset=", "-fwide-exec-charset=", "-traditional*", "-trigraphs",
        "-ftrigraphs", "-fpreprocessed", "-I-", "-include-pch!", "-Xpreprocessor!", "-Xclang!")},
    {GCC_PATH, PATTERNS(
        "-I?", "-include?", "-imacros?", "-isystem?", "-iquote?", "-idirafter?", "-isysroot?")},
    {GCC_LANGUAGE, PATTERNS(
        "-D?", "-U?", "-Wp,-D*", "-Wp,-U*", "-std=", "--std=", "-ansi", "-undef", "-nostdinc",
        "-pthread", "-m64", "-fstrict-aliasing", "-fwrapv", "-fstrict-overflow", "-fsigned-char",
        "-funsigned-char", "-fshort-enums", "-fshort-wchar", "-fpack-struct*", "-ffreestanding",
        "-fhosted", "-fbuiltin*", "-fgnu89-inline", "-fms-extensions", "-fasm",
        "-fdollars-in-identifiers", "-fvisibility=", "-fcommon", "-fmacro-prefix-map=",
        "-fbracket-depth=")},
    {GCC_MACHINE, PATTERNS(
        "-m32", "-mx32", "-msse3", "-mssse3", "-msse4*", "-mavx", "-mavx2", "-mavx512f",
        "-mavx512bw", "-mavx512vl", "-mfma", "-mbmi", "-mbmi2", "-mpopcnt", "-maes", "-mpclmul",
        "-mms-bitfields", "-mlong-double-*")},
    {GCC_CODE, PATTERNS(
        "-m*", "-fsanitize*", "-fstack-protector*", "-fstack-clash-protection", "-fcf-protection*",
        "-fprofile*", "-ftest-coverage", "--coverage", "-pg", "-finstrument-functions*",
        "-fopenmp*", "-fopenacc", "-fsplit-stack", "-ftrivial-auto-var-init=", "-ffixed-*",
        "-fzero-call-used-regs=", "-fpatchable-function-entry=")},
    {GCC_OTHER_OUTPUT, PATTERNS("-E", "-M", "-MM", "-fsyntax-only", "-###")},
    {GCC_HARMLESS, PATTERNS(
        "-W*", "-w", "-pedantic", "-pedantic-errors", "-pipe", "-v", "--param=", "-save-temps*",
        "-l?", "-L?", "-B?", "-T?", "-u!", "-z!", "-Xlinker!", "-Xassembler!", "-s", "-shared",
        "-static*", "-pie", "-no-pie", "-rdynamic", "-nostdlib", "-nostartfiles", "-nodefaultlibs",
        "-specs=", "--specs=", "-arch!", "-dumpdir!", "-dumpbase!", "-aux-info!",
        "-Qunused-arguments", "-fuse-*", "-flto*", "-ffat-lto-objects", "-fdiagnostics-*",
        "-fcolor-diagnostics",
        "-fmessage-length=", "-fmax-errors=", "-ferror-limit=", "-fanalyzer", "-fpermissive",
        "-fdebug-*", "-ffile-prefix-map=", "-frandom-seed=", "-fident", "-fdump-*", "-fopt-info*",
        "-fstack-usage", "-finput-charset=", "-ffp-contract=", "-ffast-math", "-fmath-errno",
        "-ftrapping-math", "-fsigned-zeros", "-ffinite-math-only", "-fassociative-math",
        "-freciprocal-math", "-funsafe-math-optimizations", "-fexcess-precision=", "-ffloat-store",
        "-fomit-frame-pointer", "-foptimize-*", "-finline*", "-funroll-loops", "-funroll-all-loops",
        "-fpeel-loops", "-funswitch-loops", "-ftree-*", "-fipa-*", "-fgcse*", "-falign-*",
        "-fschedule-insns*", "-fvectorize", "-fslp-vectorize", "-fcrossjumping", "-fjump-tables",
        "-fguess-branch-probability", "-fdelete-null-pointer-checks", "-fstrict-flex-arrays*",
        "-ffunction-sections", "-fdata-sections", "-fmerge-*", "-fplt", "-fexceptions",
        "-funwind-tables", "-fasynchronous-unwind-tables", "-fsemantic-interposition",
        "-ftls-model=")},
};
/* clang-format on */

static bool fits(const char *pattern, Words words, int index, Flag *flag)
{
    if (flag_match(pattern, words, index, flag))
        return true;
    const char *word = words.at[index];
    if (!g_str_has_prefix(word, "-fno-") || !g_str_has_prefix(pattern, "-f"))
        return false;
    const char *name = word + strlen("-fno-");
    Flag positive;
    return flag_match(pattern + strlen("-f"), (Words){.at = &name, .count = 1}, 0, &positive);
}

GccRole gcc_flag_read(Words words, int index, Flag *flag)
{
    *flag = (Flag){&words.at[index], 1, ""};
    for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++)
        for (const char *const *pattern = GROUPS[i].patterns; *pattern; pattern++)
            if (fits(*pattern, words, index, flag))
                return GROUPS[i].role;
    return GCC_UNKNOWN;
}

void gcc_flag_append(Arena *arena, Words *words, GccRole role, Flag flag, const char *directory)
{
    if (role == GCC_PATH && directory && flag.value) {
        const char *path = path_in(arena, directory, flag.value);
        /* What is not there may be a header that -include finds on the search path. */
        if (g_file_test(path, G_FILE_TEST_EXISTS) || !g_str_has_prefix(flag.words[0], "-include")) {
            size_t name_length = strlen(flag.words[0]) - (flag.count == 1 ? strlen(flag.value) : 0);
            VEC_PUSH(arena, *words, arena_strndup(arena, flag.words[0], name_length));
            VEC_PUSH(arena, *words, path);
            return;
        }
    }
    words_append(arena, words, flag.words, flag.count);
}

void gcc_flag_names(Arena *arena, Words *names)
{
    for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++)
        if (GROUPS[i].role == GCC_PATH || GROUPS[i].role == GCC_LANGUAGE)
            for (const char *const *pattern = GROUPS[i].patterns; *pattern; pattern++)
                VEC_PUSH(arena, *names, flag_name(arena, *pattern));
}
