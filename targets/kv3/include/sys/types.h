/* The POSIX names of integer types. */
#ifndef _KV3_SYS_TYPES_H
#define _KV3_SYS_TYPES_H

#include <stddef.h>
#include <stdint.h>

typedef long ssize_t;
typedef long off_t;

#endif
