/* Holds the text that inlining wrote against the RTL of what it stands for. */
#ifndef SRC_INLINE_CHECK_H
#define SRC_INLINE_CHECK_H

#include "src/inline/copy.h"

/* Whether `edited` does what `original` does. The observer hears of each check. */
bool inlining_is_accepted(Unit *original_unit, const Decl *original, Sites sites, Unit *edited_unit,
                          const Decl *edited, const PassObserver *observer);

/* Tells the observer that the edited text did not parse. `errors` are the front end's. */
void inlining_reject(Unit *unit, const Decl *original, const char *errors,
                     const PassObserver *observer);

#endif
