/*
 * Advice for an unknown format, product or rule name: the name that was most likely meant, or else
 * the valid names.
 */
#ifndef SCENE_NEAREST_H
#define SCENE_NEAREST_H

#include "io/spelling.h"

/* Each advise_*() function puts `quote` on both sides of the name that it suggests. */
struct advice advise_format(const char *given, const char *quote);
struct advice advise_product(const char *given, const char *quote);
struct advice advise_rule(const char *given, const char *quote);

#endif
