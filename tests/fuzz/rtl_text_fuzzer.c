/* A libFuzzer target for the parser of RTL text, and for the printer and the passes behind it. */
#include "tests/unit/support/rtl_text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    exercise_rtl_text((const char *)data, size);
    return 0;
}
