/* Runs libclang on the text, reports its errors, and starts the conversion of what it parsed. */
#include "src/front/converter.h"
#include "src/text/preprocessing.h"

#include <string.h>

/* What gcc only warns about is a warning to clang too, but one that it treats as an error. */
static const char *const DEFAULT_FLAGS[] = {"-xc", "-Wno-everything", "-fheinous-gnu-extensions",
                                            "-fbracket-depth=10000"};

static GPtrArray *parse_flags(Arena *arena, const FrontOptions *options)
{
    GPtrArray *flags = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(DEFAULT_FLAGS); i++)
        g_ptr_array_add(flags, (char *)DEFAULT_FLAGS[i]);
    const char *resources = g_getenv("C2COPT_RESOURCE_DIR");
    g_ptr_array_add(flags,
                    arena_printf(arena, "-resource-dir=%s", resources ? resources : RESOURCE_DIR));
    g_ptr_array_add(flags, "-include");
    g_ptr_array_add(flags, PRELUDE_NAME);
    if (options->target)
        g_ptr_array_add(flags, arena_printf(arena, "--target=%s", options->target));
    if (options->sysroot)
        g_ptr_array_add(flags, arena_printf(arena, "--sysroot=%s", options->sysroot));
    for (const char *const *flag = options->flags; flag && *flag; flag++)
        g_ptr_array_add(flags, (char *)*flag);
    return flags;
}

static CXTranslationUnit parse(Converter *c, CXIndex index, const GString *prelude)
{
    const FrontOptions *options = c->options;
    g_autoptr(GPtrArray) flags = parse_flags(c->scratch, options);
    VEC(struct CXUnsavedFile) files = {0};
    VEC_PUSH(c->scratch, files,
             (struct CXUnsavedFile){options->path, options->text, options->length});
    VEC_PUSH(c->scratch, files, (struct CXUnsavedFile){PRELUDE_NAME, prelude->str, prelude->len});
    for (const char *const *header = options->headers; header && *header; header += 2)
        VEC_PUSH(c->scratch, files,
                 (struct CXUnsavedFile){header[0], header[1], strlen(header[1])});
    CXTranslationUnit translation = NULL;
    clang_parseTranslationUnit2(index, options->path, (const char *const *)flags->pdata,
                                (int)flags->len, files.at, files.count,
                                CXTranslationUnit_DetailedPreprocessingRecord |
                                    CXTranslationUnit_IncludeAttributedTypes |
                                    CXTranslationUnit_VisitImplicitAttributes,
                                &translation);
    return translation;
}

/*
 * gcc lets a function that was declared implicitly turn out to return void, and clang does not.
 * Declares such functions in the prelude, and tells whether there were any new ones.
 */
static bool declare_late_functions(Converter *c, GString *prelude)
{
    static const char CONFLICT[] = "conflicting types for '";
    size_t old_length = prelude->len;
    for (unsigned i = 0; i < clang_getNumDiagnostics(c->translation); i++) {
        CXDiagnostic diagnostic = clang_getDiagnostic(c->translation, i);
        CXDiagnostic note = clang_getDiagnosticInSet(clang_getChildDiagnostics(diagnostic), 0);
        const char *message = take_string(c->scratch, clang_getDiagnosticSpelling(diagnostic));
        if (note && g_str_has_prefix(message, CONFLICT) &&
            strstr(take_string(c->scratch, clang_getDiagnosticSpelling(note)), "implicit")) {
            const char *name = message + strlen(CONFLICT);
            const char *line =
                arena_printf(c->scratch, "void %.*s();\n", (int)strcspn(name, "'"), name);
            if (!strstr(prelude->str, line))
                g_string_append(prelude, line);
        }
        clang_disposeDiagnostic(diagnostic);
    }
    return prelude->len > old_length;
}

static void describe(Converter *c, CXDiagnostic diagnostic, const char *severity, GString *errors)
{
    CXString presumed;
    unsigned line, column;
    clang_getPresumedLocation(clang_getDiagnosticLocation(diagnostic), &presumed, &line, &column);
    const char *file = take_string(c->scratch, presumed);
    const char *message = take_string(c->scratch, clang_getDiagnosticSpelling(diagnostic));
    if (*file && strcmp(file, PRELUDE_NAME) != 0)
        g_string_append_printf(errors, "%s:%u:%u: ", file, line, column);
    else
        g_string_append_printf(errors, "%s: ", c->options->path);
    g_string_append_printf(errors, "%s: %s", severity, message);
    if (g_str_has_suffix(message, "file not found"))
        g_string_append(errors, "; name its directory with -I DIR");
    g_string_append_c(errors, '\n');
}

static bool report_errors(Converter *c, GString *errors)
{
    bool found = false;
    for (unsigned i = 0; i < clang_getNumDiagnostics(c->translation); i++) {
        CXDiagnostic diagnostic = clang_getDiagnostic(c->translation, i);
        if (clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error) {
            found = true;
            describe(c, diagnostic, "error", errors);
            CXDiagnosticSet notes = clang_getChildDiagnostics(diagnostic);
            for (unsigned j = 0; j < clang_getNumDiagnosticsInSet(notes); j++)
                describe(c, clang_getDiagnosticInSet(notes, j), "note", errors);
        }
        clang_disposeDiagnostic(diagnostic);
    }
    return found;
}

static void read_semantic_flags(Module *module, const char *const *flags)
{
    module->strict_aliasing = true;
    for (; flags && *flags; flags++) {
        if (!strcmp(*flags, "-fwrapv") || !strcmp(*flags, "-fno-strict-overflow"))
            module->signed_overflow_wraps = true;
        else if (!strcmp(*flags, "-fno-wrapv"))
            module->signed_overflow_wraps = false;
        else if (!strcmp(*flags, "-fstrict-aliasing"))
            module->strict_aliasing = true;
        else if (!strcmp(*flags, "-fno-strict-aliasing"))
            module->strict_aliasing = false;
    }
}

/*
 * gcc's `optimize` attribute and pragma give those flags to some functions, and clang drops both.
 * What they allow is safe to allow in the whole unit.
 */
static void read_optimize_requests(Unit *unit)
{
    static const char WORD[] = "optimize";
    enum { REACH = 200 };
    Module *module = unit->module;
    VEC_EACH (const SourceFile *, file, unit->preprocessing->files) {
        const char *at = (*file)->text, *end = at + ((*file)->is_system ? 0 : (*file)->length);
        for (; (at = g_strstr_len(at, end - at, WORD)); at += strlen(WORD)) {
            g_autofree char *request = g_strndup(at, MIN(end - at, REACH));
            request[strcspn(request, ");{")] = '\0';
            if (!strchr(request, '"'))
                continue;
            module->strict_aliasing &= !strstr(request, "no-strict-aliasing");
            module->signed_overflow_wraps |=
                strstr(request, "no-strict-overflow") ||
                (strstr(request, "wrapv") && !strstr(request, "no-wrapv"));
        }
    }
}

static Unit *convert_unit(Converter *c, GString *errors)
{
    g_auto(Cursors) cursors = cursor_children(clang_getTranslationUnitCursor(c->translation));
    for (int i = 0; i < cursors.count; i++)
        if (clang_isDeclaration(cursors.at[i].kind))
            cursors_add(&c->top_level, cursors.at[i]);
    if (!read_data_model(c)) {
        g_string_append_printf(errors, "%s: error: cannot learn the target's types\n",
                               c->options->path);
        return NULL;
    }
    c->unit = ARENA_NEW(c->arena, Unit);
    c->unit->arena = c->arena;
    c->unit->module = module_new(c->arena, c->types);
    read_semantic_flags(c->unit->module, c->options->flags);
    record_preprocessing(c, &cursors);
    cursors_clear(&cursors);
    read_optimize_requests(c->unit);

    start_types(c);
    start_declarations(c);
    convert_definitions(c);
    mark_shared_memory(c);
    fill_records(c);
    return c->unit;
}

static bool parse_leniently(Converter *c, CXIndex index, GString *errors)
{
    GString *prelude = g_string_append(arena_string(c->scratch), MODEL_PROBE);
    c->translation = parse(c, index, prelude);
    if (!c->translation) {
        g_string_append_printf(errors, "%s: error: libclang accepts no such %s\n", c->options->path,
                               c->options->target ? "target or options" : "options");
        return false;
    }
    /* If declaring functions does not help, the first errors are the ones that make sense. */
    GString *first_errors = arena_string(c->scratch);
    bool failed = report_errors(c, first_errors);
    while (failed && c->translation && declare_late_functions(c, prelude)) {
        clang_disposeTranslationUnit(c->translation);
        c->translation = parse(c, index, prelude);
        failed = !c->translation || report_errors(c, arena_string(c->scratch));
    }
    if (failed)
        g_string_append(errors, first_errors->str);
    return !failed;
}

Unit *front_parse(Arena *arena, const FrontOptions *options, GString *errors)
{
    /* Left to itself, libclang parses on a thread with a small stack and takes over the signals. */
    g_setenv("LIBCLANG_NOTHREADS", "1", FALSE);
    g_setenv("LIBCLANG_DISABLE_CRASH_RECOVERY", "1", FALSE);
    CXIndex index = clang_createIndex(0, 0);
    Converter c = {.arena = arena,
                   .scratch = arena_new(),
                   .code = options->code ? options->code : arena,
                   .options = options};
    Unit *unit = parse_leniently(&c, index, errors) ? convert_unit(&c, errors) : NULL;

    cursors_clear(&c.top_level);
    arena_free(c.scratch);
    clang_disposeTranslationUnit(c.translation);
    clang_disposeIndex(index);
    return unit;
}

const char *front_version(Arena *arena)
{
    return take_string(arena, clang_getClangVersion());
}
