/*
 * Maps the keys and names that people know from DRM and Android to a scene's own, for error
 * messages.
 */
#ifndef SCENE_LOAD_FOREIGN_WORD_H
#define SCENE_LOAD_FOREIGN_WORD_H

#include "io/spelling.h"

/*
 * Returns advice for an unknown key or name. A known DRM or Android word gets the scene's word with
 * the same meaning, and any other word gets the closest spelling.
 */
struct advice advise_word(const struct spelling *spelling);

#endif
