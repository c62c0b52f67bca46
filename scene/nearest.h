/* For a name that is not known: the one that was most likely meant, or else the valid ones. */
#ifndef SCENE_NEAREST_H
#define SCENE_NEAREST_H

#include "io/spelling.h"

/* `quote` goes on each side of a name that is suggested. */
struct advice advise_format(const char *given, const char *quote);
struct advice advise_product(const char *given, const char *quote);
struct advice advise_rule(const char *given, const char *quote);

#endif
