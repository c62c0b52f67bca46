/* The stages of checking an ADF post, in the order in which check_post() calls them. */
#ifndef ADF_RULES_STAGES_H
#define ADF_RULES_STAGES_H

#include "adf/rules/context.h"

/*
 * Matches each malidp_buffer_config to its ADF buffer, which makes that buffer an input or an
 * output.
 */
void check_configs(struct check *check);
/*
 * Looks up an ADF buffer's memory and fence handles, and stores each plane's memory in
 * entry->planes.
 */
void check_handles(struct check *check, struct entry *entry);
/* Checks that this Mali-DP product has the overlay engine that an ADF buffer names. */
void check_overlay(struct check *check, const struct entry *entry);
/* Checks the size and memory layout of an input or output buffer. */
void check_buffer(struct check *check, const struct entry *entry);
/* Checks an input buffer against its overlay engine's features and the screen's bounds. */
void check_input(struct check *check, const struct entry *entry);
/*
 * Checks the number of input buffers on each overlay engine, and divides the rotation memory among
 * the buffers.
 */
void check_engines(struct check *check);
/* Checks the rectangles of the SMART plane against each other and against their bounding box. */
void check_smart_layer(struct check *check);
/* Checks the output buffer, and works out which kind of write-back the post requests. */
void check_writeback(struct check *check);
/* Checks the post's use of the scaler, and sets up the scaler in the hardware state. */
void check_scaler(struct check *check);
/* Fills in the layers and the write-back of the hardware state. The post must have no error. */
void fill_state(const struct check *check);

#endif
