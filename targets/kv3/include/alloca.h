/* Memory in the caller's frame. */
#ifndef _KV3_ALLOCA_H
#define _KV3_ALLOCA_H

#include <stddef.h>

#define alloca(size) __builtin_alloca(size)

#endif
