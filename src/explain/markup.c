/* Goes through the text character by character; nothing of it can become a tag or an entity. */
#include "src/explain/markup.h"

#include <string.h>

static bool is_visible(gunichar character)
{
    GUnicodeType type = g_unichar_type(character);
    return character == '\t' || (g_unichar_isprint(character) && type != G_UNICODE_LINE_SEPARATOR &&
                                 type != G_UNICODE_PARAGRAPH_SEPARATOR);
}

/* Returns how many bytes it took. */
static size_t append_character(GString *out, const char *at, size_t room)
{
    unsigned char byte = *at;
    if (byte && strchr("<>&\"'", byte)) {
        g_string_append_printf(out, "&#%d;", byte);
        return 1;
    }
    gunichar character = g_utf8_get_char_validated(at, (gssize)room);
    if (!g_unichar_validate(character) || (g_ascii_iscntrl(byte) && byte != '\t')) {
        g_string_append_printf(out, "\\x%02X", byte);
        return 1;
    }
    size_t length = g_utf8_next_char(at) - at;
    if (is_visible(character))
        g_string_append_len(out, at, (gssize)length);
    else
        g_string_append_printf(out, character > G_MAXUINT16 ? "\\U%08X" : "\\u%04X", character);
    return length;
}

void markup_append_text(GString *out, Text text)
{
    for (size_t at = 0; at < text.length;)
        at += append_character(out, text.at + at, text.length - at);
}

void markup_append(GString *out, const char *text)
{
    markup_append_text(out, (Text){text, strlen(text)});
}
