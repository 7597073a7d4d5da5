/* The little JSON that c2copt needs. */
#ifndef SRC_JSON_H
#define SRC_JSON_H

#include "emit/region_text.h"

/* Appends a quoted string. A byte that is not part of valid UTF-8 becomes U+FFFD. */
void json_write_string(GString *out, const char *text);

/* A string, or the items of an array or object. Numbers and the like are passed over. */
typedef struct Json {
    const char *name; /* within an object */
    const char *string;
    VEC(struct Json) items;
} Json;

/* Returns NULL if the text is not JSON, with the offset at which that showed. */
const Json *json_parse(Arena *arena, Text text, size_t *fault);
const Json *json_member(const Json *object, const char *name);

static inline const char *json_string(const Json *value)
{
    return value ? value->string : NULL;
}

#endif
