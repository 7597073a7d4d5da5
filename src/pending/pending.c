/* Temporary. Lets the program link while its parts arrive: each real definition takes over. */
#include "src/lower/lower.h"
#include "src/rewrite.h"
#include "src/text/macros.h"
#include "targets/backend.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
#define PENDING __attribute__((weak))
/* clang-format off */
PENDING MacroTable *macro_table_new(Arena *arena, const Preprocessing *preprocessing) { return NULL; }
PENDING TextFacts macros_facts(MacroTable *table, Arena *arena, const char *text, size_t length) { return (TextFacts){.may = MAY_USE_LINE}; }
PENDING bool macros_ever_define(MacroTable *table, const char *name) { return true; }
PENDING Rewriter *rewriter_new(Unit *unit, MacroTable *macros, const RewriteOptions *options) { return NULL; }
PENDING Rewrite rewrite_function(Rewriter *rewriter, Arena *arena, const Decl *definition) { return (Rewrite){.status = STATUS_SKIPPED, .reason = "no rewriter yet"}; }
/* clang-format on */
