/* Certificates: the checked steps of one run, as versioned text. See docs/certificates.md. */
#ifndef RTL_CERTIFICATE_CERTIFICATE_H
#define RTL_CERTIFICATE_CERTIFICATE_H

#include "rtl/check/step.h"

enum { CERTIFICATE_VERSION = 1 };

typedef struct Certificate Certificate;

/* It names the input, and holds a digest of its text. */
Certificate *certificate_new(Arena *arena, const char *path, const char *input, size_t length);
/* Keeps no pointer into the step. */
void certificate_add(Certificate *certificate, const CheckedStep *step);
/* Returns the whole text. Nothing can be added after that. */
const GString *certificate_finish(Certificate *certificate);

typedef struct {
    int steps;
    int given;         /* functions that steps start from, and that no step gave */
    const char *fault; /* NULL, or "LINE:COLUMN: what" */
} Replay;

/* Checks each step of the certificate in text[0..length), up to the first fault. */
Replay certificate_replay(Arena *arena, const char *text, size_t length);

#endif
