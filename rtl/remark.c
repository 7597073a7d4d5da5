/* Formats a remark only when it will be heard. */
#include "rtl/remark.h"

void remark(const RemarkListener *listener, const Origin *origin, RemarkKind kind,
            const char *format, ...)
{
    if (!listener)
        return;
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    listener->hear(listener->context, origin, kind, text);
    g_free(text);
}

void remark_printed(const RemarkListener *listener, const Function *function, const char *text,
                    Marks marks)
{
    if (listener && listener->read && text)
        listener->read(listener->context, function, text, marks);
}
