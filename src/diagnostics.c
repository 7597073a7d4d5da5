/* Messages in the form that compilers use and editors read, each written with one call. */
#include "src/diagnostics.h"

#include <stdio.h>

G_GNUC_PRINTF(3, 0)
static void report(Position position, const char *severity, const char *format, va_list arguments)
{
    GString *message = g_string_new(position.file ? position.file : "c2copt");
    if (position.line > 0)
        g_string_append_printf(message, ":%d:%d", position.line, position.column);
    g_string_append_printf(message, ": %s: ", severity);
    g_string_append_vprintf(message, format, arguments);
    g_string_append_c(message, '\n');
    fputs(message->str, stderr);
    g_string_free(message, TRUE);
}

bool report_error(Position position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(position, "error", format, arguments);
    va_end(arguments);
    return false;
}

void report_warning(Position position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(position, "warning", format, arguments);
    va_end(arguments);
}

void report_note(Position position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(position, "note", format, arguments);
    va_end(arguments);
}

void report_remark(Position position, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(position, "remark", format, arguments);
    va_end(arguments);
}
