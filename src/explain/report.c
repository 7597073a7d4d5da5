/*
 * The page is a list of the functions and a section for each. It can be read as it is; report.js
 * then shows one section at a time, and adds the colours, the links and the keys.
 */
#include "src/explain/report.h"

#include "src/explain/listing.h"
#include "src/explain/markup.h"
#include "src/explain/remarks.h"

#include <string.h>

static const char STYLE[] = {
#include "report_css.inc"
    0};
static const char SCRIPT[] = {
#include "report_js.inc"
    0};

static const char KEYS[] =
    "<footer><span><kbd>&uarr;</kbd><kbd>&darr;</kbd> line</span> "
    "<span><kbd>&larr;</kbd><kbd>&rarr;</kbd> other side</span> <span><kbd>r</kbd> next "
    "remark</span> "
    "<span><kbd>n</kbd><kbd>p</kbd> function</span> <span><kbd>/</kbd> search</span></footer>\n";

typedef struct {
    const Stats *stats;
    GString *out;
    Outcomes outcomes;
} Page;

static void put(const Page *page, const char *markup)
{
    g_string_append(page->out, markup);
}

static void put_element(const Page *page, const char *open, const char *text, const char *close)
{
    put(page, open);
    markup_append(page->out, text);
    put(page, close);
}

/* What stands between backquotes is code. */
static void put_sentence(const Page *page, const char *text)
{
    g_auto(GStrv) parts = g_strsplit(text, "`", -1);
    for (int i = 0; parts[i]; i++)
        put_element(page, i % 2 ? "<code>" : "", parts[i], i % 2 ? "</code>" : "");
}

/* The policy lets the page load nothing, and run no script but its own. */
static void write_head(const Page *page)
{
    guint8 digest[32];
    gsize length = sizeof digest;
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(checksum, (const guchar *)SCRIPT, sizeof SCRIPT - 1);
    g_checksum_get_digest(checksum, digest, &length);
    g_autofree char *hash = g_base64_encode(digest, length);
    g_string_append_printf(
        page->out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
        "style-src 'unsafe-inline'; script-src 'sha256-%s'\">\n<style>%s</style>\n"
        "<script>%s</script>\n",
        hash, STYLE, SCRIPT);
    put_element(page, "<title>", page->stats->source->path, " - c2copt</title>\n</head>\n");
}

static void write_figure(const Page *page, const char *class, int count, const char *what)
{
    if (count)
        g_string_append_printf(page->out, "<li class=\"%s\"><b>%d</b> %s</li>", class, count, what);
}

static const char *status_word(const Page *page, RewriteStatus status)
{
    return page->stats->options->emits_assembly ? "compiled" : STATUS_NAMES[status];
}

static void write_header(const Page *page)
{
    const Stats *stats = page->stats;
    put_element(page, "<header><h1><span>c2copt</span> ", stats->source->path, "</h1>\n<ul>");
    for (RewriteStatus status = STATUS_OPTIMIZED; status <= STATUS_SKIPPED; status++) {
        int count = 0;
        VEC_EACH (const Outcome, outcome, page->outcomes)
            count += outcome->status == status;
        write_figure(page, STATUS_NAMES[status], count, status_word(page, status));
    }
    write_figure(page, "passed", stats->checks_passed, "checks passed");
    write_figure(page, "rejected", stats->checks_rejected, "rejected");
    put(page, "</ul></header>\n");
}

static void write_index(const Page *page)
{
    put(page,
        "<nav aria-label=\"Functions\"><input type=\"search\" "
        "placeholder=\"Name, status or remark\" aria-label=\"Search the functions\">\n<div>\n");
    for (int i = 0; i < page->outcomes.count; i++) {
        const Outcome *outcome = &page->outcomes.at[i];
        g_string_append_printf(page->out, "<a href=\"#f%d\" class=\"%s\" title=\"%s\">", i,
                               STATUS_NAMES[outcome->status], status_word(page, outcome->status));
        put_element(page, "", outcome->name, "</a>\n");
    }
    put(page, "</div></nav>\n");
}

static void write_checks(const Page *page, const Entry *entry)
{
    if (!entry || !entry->checks.count)
        return;
    put(page, "<ul aria-label=\"Checks\">");
    VEC_EACH (const Tally, tally, entry->checks) {
        put_element(page, tally->rejected ? "<li class=\"rejected\">" : "<li class=\"passed\">",
                    tally->pass, tally->rejected ? " rejected" : "");
        if (tally->passed > 1)
            g_string_append_printf(page->out, " &times;%d", tally->passed);
        put(page, "</li>");
    }
    put(page, "</ul>");
}

static void write_source(const Page *page, const Listing *listing, Remarks remarks)
{
    put(page, "<div class=\"source\" role=\"group\" aria-label=\"Original\"><h3>Original</h3>\n");
    for (int i = 0; i < listing->source.count; i++) {
        const SourceLine *line = &listing->source.at[i];
        if (i == listing->own_lines)
            put(page, "<h4>Inlined from other functions</h4>\n");
        g_string_append_printf(page->out, "<pre data-line=\"%d\">", line->number);
        markup_append_text(page->out, line->text);
        put(page, "</pre>\n");
        for (int r = 0; r < remarks.count; r++) {
            if (listing->remark_lines[r] != i)
                continue;
            put(page,
                remarks.at[r].kind == REMARK_DONE ? "<p class=\"done\">" : "<p class=\"blocked\">");
            put_sentence(page, remarks.at[r].text);
            put(page, "</p>\n");
        }
    }
    put(page, "</div>\n");
}

static void write_output(const Page *page, const Listing *listing, const Outcome *outcome)
{
    bool is_assembly = page->stats->options->emits_assembly;
    g_string_append_printf(
        page->out, "<div class=\"output%s\" role=\"group\" aria-label=\"Output\"><h3>%s</h3>\n",
        is_assembly ? " assembly" : "", is_assembly ? "Assembly" : "Output");
    VEC_EACH (const OutputLine, line, listing->output) {
        if (line->link == NO_LINK)
            put(page, "<pre>");
        else
            g_string_append_printf(page->out, "<pre data-line=\"%d\" data-link=\"%d\">",
                                   listing->source.at[line->link].number, line->link);
        markup_append_text(page->out, line->text);
        put(page, "</pre>\n");
    }
    if (outcome->status != STATUS_OPTIMIZED) {
        put(page, "<p class=\"empty\">The same as the original: ");
        put_sentence(page, outcome->reason);
        put(page, ".</p>\n");
    }
    put(page, "</div>\n");
}

static void write_section(const Page *page, int index)
{
    const Outcome *outcome = &page->outcomes.at[index];
    const Entry *entry = journal_entry(page->stats->journal, outcome->name);
    Remarks remarks = remarks_of(page->stats, outcome);
    Arena *arena = arena_new();
    Listing listing = listing_make(arena, outcome->definition,
                                   outcome->status == STATUS_OPTIMIZED ? entry : NULL, remarks);
    g_string_append_printf(page->out, "<section id=\"f%d\"><div class=\"title\">", index);
    put_element(page, "<h2>", outcome->name, "</h2>");
    g_string_append_printf(page->out, "<span class=\"%s\">%s</span>", STATUS_NAMES[outcome->status],
                           status_word(page, outcome->status));
    Location start = node_location(&outcome->definition->node);
    if (!g_str_equal(start.file->path, page->stats->source->path))
        put_element(page, "<span>", start.file->path, "</span>");
    write_checks(page, entry);
    put(page, "</div>\n<div class=\"panes\">\n");
    write_source(page, &listing, remarks);
    write_output(page, &listing, outcome);
    put(page, "</div></section>\n");
    arena_free(arena);
}

Text report_as_html(const Stats *stats)
{
    Page page = {stats, arena_string(stats->options->arena), outcomes_in_source_order(stats)};
    write_head(&page);
    put(&page, "<body>\n");
    write_header(&page);
    write_index(&page);
    put(&page, "<main>\n");
    for (int i = 0; i < page.outcomes.count; i++)
        write_section(&page, i);
    if (!page.outcomes.count)
        put(&page, "<p class=\"empty\">This file defines no function.</p>\n");
    put(&page, "</main>\n");
    put(&page, KEYS);
    put(&page, "</body>\n</html>\n");
    return (Text){page.out->str, page.out->len};
}
