/* The BSD string functions. */
#ifndef _KV3_STRINGS_H
#define _KV3_STRINGS_H

#include <stddef.h>

void bzero(void *, size_t);
int bcmp(const void *, const void *, size_t);
int strcasecmp(const char *, const char *);
int strncasecmp(const char *, const char *, size_t);

#endif
