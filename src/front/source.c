/*
 * Files, ranges and the record of preprocessing. A location within a macro stands for the whole of
 * the outermost invocation, whose extent only the preprocessing record knows.
 */
#include "grammar/scanner.h"
#include "src/front/converter.h"
#include "src/text/preprocessing.h"

#include <string.h>

typedef struct {
    SourceFile source;
    CXFile handle;
    VEC(unsigned) line_starts;   /* filled on demand */
    int last_line;               /* the index of the one that was last asked for */
    GHashTable *invocation_ends; /* by the offset where each begins */
} File;

static File *add_file(Converter *c, CXFile handle)
{
    File *file = ARENA_NEW(c->arena, File);
    file->handle = handle;
    file->invocation_ends = arena_hash_table(c->scratch, NULL, NULL);
    SourceFile *source = &file->source;
    if (c->unit->main_file) {
        const char *text = clang_getFileContents(c->translation, handle, &source->length);
        source->text = arena_strndup(c->arena, text ? text : "", source->length);
        source->name = take_string(c->arena, clang_getFileName(handle));
        source->is_system =
            clang_Location_isInSystemHeader(clang_getLocationForOffset(c->translation, handle, 0));
    } else {
        *source = (SourceFile){.name = arena_strdup(c->arena, c->options->path),
                               .text = c->options->text,
                               .length = c->options->length,
                               .source = c->options->source};
        c->unit->main_file = source;
    }
    VEC_PUSH(c->arena, c->unit->preprocessing->files, source);
    return file;
}

static File *file_of(Converter *c, CXFile handle)
{
    File *file = NULL;
    if (!handle || g_hash_table_lookup_extended(c->files, handle, NULL, (void **)&file))
        return file;
    /* A file that is reached by two names has two handles. */
    VEC_EACH (const SourceFile *, source, c->unit->preprocessing->files)
        if (clang_File_isEqual(((File *)*source)->handle, handle))
            file = (File *)*source;
    if (!file)
        file = add_file(c, handle);
    g_hash_table_insert(c->files, handle, file);
    return file;
}

static File *locate(Converter *c, CXSourceLocation location, unsigned *offset)
{
    CXFile handle;
    clang_getExpansionLocation(location, &handle, NULL, NULL, offset);
    return file_of(c, handle);
}

const SourceFile *source_file_at(Converter *c, CXSourceLocation location)
{
    return (const SourceFile *)locate(c, location, NULL);
}

static size_t skip_parentheses(const SourceFile *file, size_t offset)
{
    Scanner scanner = {file->text, offset, file->length};
    int depth = 0;
    do {
        Lexeme token = scan_token(&scanner);
        if (token.kind == LEXEME_END)
            break;
        depth += lexeme_is(file->text, token, "(") - lexeme_is(file->text, token, ")");
    } while (depth > 0);
    return scanner.at;
}

/* libclang puts an end that lies in a macro's argument at the start of the invocation. */
static size_t true_end(Converter *c, File *file, unsigned offset, CXSourceLocation end)
{
    size_t invocation_end =
        GPOINTER_TO_SIZE(g_hash_table_lookup(file->invocation_ends, GUINT_TO_POINTER(offset)));
    if (!invocation_end)
        return offset;
    CXFile handle;
    unsigned written;
    clang_getSpellingLocation(end, &handle, NULL, NULL, &written);
    if (written == offset && handle && clang_File_isEqual(handle, file->handle))
        return offset;
    /* A macro may expand to the name of another, which takes the arguments that follow. */
    clang_getFileLocation(end, &handle, NULL, NULL, &written);
    while (file_of(c, handle) == file && invocation_end < written)
        invocation_end = skip_parentheses(&file->source, invocation_end);
    return invocation_end;
}

SourceRange source_range(Converter *c, CXSourceRange extent)
{
    unsigned begin, end;
    File *file = locate(c, clang_getRangeStart(extent), &begin);
    if (!file || locate(c, clang_getRangeEnd(extent), &end) != file)
        return (SourceRange){0};
    size_t widened = true_end(c, file, end, clang_getRangeEnd(extent));
    return (SourceRange){&file->source, begin, MAX(begin, widened)};
}

static void find_lines(Converter *c, File *file)
{
    const char *text = file->source.text;
    size_t length = file->source.length;
    VEC_PUSH(c->scratch, file->line_starts, 0);
    for (size_t i = 0; i < length; i++)
        if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == length || text[i + 1] != '\n')))
            VEC_PUSH(c->scratch, file->line_starts, (unsigned)i + 1);
}

static Origin origin_at(Converter *c, File *file, size_t offset)
{
    if (!file)
        return (Origin){.file = "<built-in>"};
    if (!file->line_starts.count)
        find_lines(c, file);
    const unsigned *starts = file->line_starts.at;
    int low = 0, high = file->line_starts.count, last = file->last_line;
    if (last + 1 < high && starts[last] <= offset && offset < starts[last + 1])
        high = (low = last) + 1;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        *(starts[middle] <= offset ? &low : &high) = middle;
    }
    file->last_line = low;
    return (Origin){
        .file = file->source.name, .line = low + 1, .column = (int)(offset - starts[low]) + 1};
}

void place_node(Converter *c, Node *node, NodeClass class, CXCursor cursor)
{
    node->class = class;
    node->range = source_range(c, clang_getCursorExtent(cursor));
    File *file = (File *)node->range.file;
    unsigned offset = (unsigned)node->range.begin;
    if (class == NODE_DECL || !file)
        file = locate(c, clang_getCursorLocation(cursor), &offset);
    node->origin = origin_at(c, file, offset);
    node->origin.node = node;
}

void place_point(Converter *c, Node *node, CXSourceLocation location)
{
    unsigned offset;
    File *file = locate(c, location, &offset);
    node->range = (SourceRange){(const SourceFile *)file, offset, offset};
    node->origin = origin_at(c, file, offset);
}

void place_node_between(Node *node, NodeClass class, const Node *first, const Node *last)
{
    *node = (Node){.class = class, .origin = first->origin};
    node->origin.node = node;
    if (first->range.file == last->range.file)
        node->range = (SourceRange){first->range.file, first->range.begin, last->range.end};
}

void widen_to_leading_macros(Converter *c, SourceRange *range, CXCursor previous)
{
    File *file = (File *)range->file;
    if (!file)
        return;
    SourceRange before = source_range(c, clang_getCursorExtent(previous));
    Scanner scanner = {file->source.text, before.file == range->file ? before.end : 0,
                       range->begin};
    size_t first = range->begin;
    bool in_directive = false;
    while (scanner.at < scanner.end) {
        Lexeme lexeme = scan(&scanner);
        size_t end = GPOINTER_TO_SIZE(
            g_hash_table_lookup(file->invocation_ends, GSIZE_TO_POINTER(lexeme.begin)));
        if (lexeme.kind == LEXEME_END || lexeme.kind == LEXEME_NEWLINE) {
            in_directive = false;
        } else if (end && !in_directive) {
            first = MIN(first, lexeme.begin);
            scanner.at = end;
        } else if (lexeme_is(scanner.text, lexeme, "__extension__") && !in_directive) {
            first = MIN(first, lexeme.begin);
        } else if (lexeme.kind != LEXEME_COMMENT) {
            in_directive |= lexeme_is(scanner.text, lexeme, "#");
            first = range->begin;
        }
    }
    range->begin = first;
}

/* The text of a definition that lies in no file. */
static const char *definition_text(Converter *c, CXSourceRange extent)
{
    CXToken *tokens;
    unsigned count;
    clang_tokenize(c->translation, extent, &tokens, &count);
    g_autoptr(GString) text = g_string_new(NULL);
    unsigned previous_end = 0;
    for (unsigned i = 0; i < count; i++) {
        unsigned begin;
        clang_getFileLocation(clang_getTokenLocation(c->translation, tokens[i]), NULL, NULL, NULL,
                              &begin);
        if (i > 0 && begin != previous_end)
            g_string_append_c(text, ' ');
        CXString spelling = clang_getTokenSpelling(c->translation, tokens[i]);
        g_string_append(text, clang_getCString(spelling));
        previous_end = begin + (unsigned)strlen(clang_getCString(spelling));
        clang_disposeString(spelling);
    }
    clang_disposeTokens(c->translation, tokens, count);
    return arena_strdup(c->arena, text->str);
}

/* The extent of a directive or an invocation, which needs no widening. */
static SourceRange plain_range(Converter *c, CXSourceRange extent)
{
    unsigned begin, end;
    File *file = locate(c, clang_getRangeStart(extent), &begin);
    if (!file || locate(c, clang_getRangeEnd(extent), &end) != file)
        return (SourceRange){0};
    return (SourceRange){&file->source, begin, end};
}

static void record_definition(Converter *c, CXCursor cursor, int order, GHashTable *indices)
{
    Preprocessing *record = c->unit->preprocessing;
    CXSourceRange extent = clang_getCursorExtent(cursor);
    MacroDefinition definition = {.name = take_string(c->arena, clang_getCursorSpelling(cursor)),
                                  .range = plain_range(c, extent),
                                  .order = order};
    if (!definition.range.file)
        definition.text = definition_text(c, extent);
    VEC_PUSH(c->arena, record->definitions, definition);
    CXSourceLocation name = clang_getCursorLocation(cursor);
    g_hash_table_insert(indices, arena_copy(c->scratch, &name, sizeof name),
                        GINT_TO_POINTER(record->definitions.count));
}

static bool may_want_bodies(Converter *c, const SourceFile *file)
{
    const FrontOptions *options = c->options;
    return !file->is_system ||
           (options->wants_header && options->wants_header(file, options->context));
}

static void record_invocation(Converter *c, CXCursor cursor, int order, GHashTable *indices)
{
    SourceRange range = plain_range(c, clang_getCursorExtent(cursor));
    if (!range.file)
        return;
    g_hash_table_insert(((File *)range.file)->invocation_ends, GSIZE_TO_POINTER(range.begin),
                        GSIZE_TO_POINTER(range.end));
    if (!may_want_bodies(c, range.file))
        return;
    CXSourceLocation name = clang_getCursorLocation(clang_getCursorReferenced(cursor));
    int definition = GPOINTER_TO_INT(g_hash_table_lookup(indices, &name)) - 1;
    VEC_PUSH(c->arena, c->unit->preprocessing->invocations,
             (MacroInvocation){range, definition, order});
}

static void record_inclusion(Converter *c, CXCursor cursor, int order)
{
    File *included = file_of(c, clang_getIncludedFile(cursor));
    if (included)
        VEC_PUSH(
            c->arena, c->unit->preprocessing->inclusions,
            (Inclusion){plain_range(c, clang_getCursorExtent(cursor)), &included->source, order});
}

static void record_skipped(Converter *c)
{
    CXSourceRangeList *list = clang_getAllSkippedRanges(c->translation);
    for (unsigned i = 0; i < list->count; i++) {
        SourceRange range = plain_range(c, list->ranges[i]);
        if (range.file)
            VEC_PUSH(c->arena, c->unit->preprocessing->skipped, range);
    }
    clang_disposeSourceRangeList(list);
}

void record_preprocessing(Converter *c, const Cursors *cursors)
{
    c->unit->preprocessing = ARENA_NEW(c->arena, Preprocessing);
    c->files = arena_hash_table(c->scratch, NULL, NULL);
    g_hash_table_insert(c->files, clang_getFile(c->translation, PRELUDE_NAME), NULL);
    file_of(c, clang_getFile(c->translation, c->options->path));

    GHashTable *indices = location_table_new(c->scratch);
    for (int i = 0; i < cursors->count; i++) {
        CXCursor cursor = cursors->at[i];
        if (cursor.kind == CXCursor_MacroDefinition)
            record_definition(c, cursor, i, indices);
        else if (cursor.kind == CXCursor_MacroExpansion)
            record_invocation(c, cursor, i, indices);
        else if (cursor.kind == CXCursor_InclusionDirective)
            record_inclusion(c, cursor, i);
    }
    record_skipped(c);
}
