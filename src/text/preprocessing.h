/* What the preprocessor did to a unit, as plain data. front/ records it; text/ reads it. */
#ifndef SRC_TEXT_PREPROCESSING_H
#define SRC_TEXT_PREPROCESSING_H

#include "src/ast.h"

/* `order` grows along the translation unit, across definitions, inclusions and invocations. */
typedef struct {
    const char *name;
    SourceRange range; /* from the name to the end of the body */
    const char *text;  /* the same as text, when it is predefined or from -D and so has no file */
    int order;
} MacroDefinition;

typedef struct {
    SourceRange range; /* the directive; no file for -include */
    const SourceFile *included;
    int order;
} Inclusion;

/* An invocation written in a file, not one that another macro's body makes. */
typedef struct {
    SourceRange range;
    int definition; /* index in `definitions`, or -1 for one like __LINE__ */
    int order;
} MacroInvocation;

typedef struct Preprocessing {
    VEC(const SourceFile *) files;
    VEC(MacroDefinition) definitions;
    VEC(Inclusion) inclusions;
    VEC(MacroInvocation) invocations; /* outside system headers */
    VEC(SourceRange) skipped;         /* inactive branches, with their directives */
} Preprocessing;

#endif
