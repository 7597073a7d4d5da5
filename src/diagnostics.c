/* Messages in the form that compilers use and editors read, each written with one call. */
#include "src/diagnostics.h"

#include <stdio.h>

bool report_as(const char *severity, Position position, const char *format, ...)
{
    GString *message = g_string_new(position.file ? position.file : "c2copt");
    if (position.line > 0)
        g_string_append_printf(message, ":%d:%d", position.line, position.column);
    g_string_append_printf(message, ": %s: ", severity);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(message, format, arguments);
    va_end(arguments);
    g_string_append_c(message, '\n');
    fputs(message->str, stderr);
    g_string_free(message, TRUE);
    return false;
}
