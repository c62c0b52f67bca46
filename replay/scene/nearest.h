/* For a name that is not known, the one that was most likely meant. */
#ifndef REPLAY_SCENE_NEAREST_H
#define REPLAY_SCENE_NEAREST_H

const char *nearest_format_name(const char *given);
const char *nearest_product_name(const char *given);
const char *nearest_rule_name(const char *given);

#endif
