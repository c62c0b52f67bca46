/* The keys and names that people bring from DRM and Android, and what a scene calls them. */
#ifndef SCENE_LOAD_FOREIGN_WORD_H
#define SCENE_LOAD_FOREIGN_WORD_H

#include "io/spelling.h"

/* Goes by meaning, and by spelling only if the word is none of those. */
struct advice advise_word(const struct spelling *spelling);

#endif
