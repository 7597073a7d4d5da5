/* A nest and its plan as text, for certificates. docs/nests.md gives the format. */
#ifndef RTL_NEST_TEXT_H
#define RTL_NEST_TEXT_H

#include "rtl/nest/nest.h"

const char *nest_to_text(Arena *arena, const Nest *nest, const NestPlan *plan);

/* False if the text is malformed, or refers to something that it does not have. */
bool nest_from_text(Arena *arena, const char *text, Nest *nest, NestPlan *plan);

#endif
