/* The working state of check_post(), and the helpers that the ADF rules share. */
#ifndef ADF_RULES_CONTEXT_H
#define ADF_RULES_CONTEXT_H

#include "adf/fields.h"
#include "adf/post.h"
#include "driver/diagnostic.h"
#include "driver/handle.h"
#include "sim/state.h"

enum role {
	ROLE_NONE, /* No malidp_buffer_config refers to the ADF buffer. */
	ROLE_INPUT,
	ROLE_OUTPUT,
};

/* One buffer of an ADF post, with the malidp_buffer_configs that refer to it. */
struct entry {
	uint32_t index;
	enum role role;
	const struct adf_buffer_config *adf;
	/*
	 * The buffer's malidp_buffer_config. If the buffer has two, this is the one for the PRIMARY
	 * interface.
	 */
	const struct malidp_buffer_config *config;
	/*
	 * The buffer's malidp_buffer_configs for the PRIMARY and MEMORY interfaces. Either may be
	 * NULL.
	 */
	const struct malidp_buffer_config *primary, *memory;
	/* The buffer's pixel format, or NULL if its fourcc code is unknown. */
	const struct format *format;
	/* The buffer's overlay engine, or NULL if this Mali-DP product lacks that engine. */
	const struct engine *engine;
	const struct object *planes[FORMAT_MAX_PLANES];
	uint32_t rotation_share;
};

struct check {
	struct diagnostics *out;
	const struct handles *handles;
	/*
	 * The hardware state that is filled in if the ADF post is valid. It already has the
	 * device's settings.
	 */
	struct hw_state *state;
	const struct product *product;
	struct post post;

	struct entry *entries;
	uint32_t n_inputs, n_outputs;
	/*
	 * Set if some malidp_buffer_configs could not be matched to a buffer and an interface, or
	 * contradict each other. The write-back rules are then skipped.
	 */
	bool configs_ambiguous;
	const struct malidp_buffer_config *smart_box;

	const struct entry *output;
	enum hw_writeback_kind writeback;
	/* The input buffer that is written back to memory as a single layer, or NULL. */
	const struct entry *selected;
	/* The first input buffer that is scaled for the display, or NULL. */
	const struct entry *scaled;
};

static inline struct location at_plane(const struct entry *entry, enum field field, uint32_t plane)
{
	return (struct location){ .field = field,
				  .index = entry->index,
				  .plane = plane,
				  .buffer = (int32_t)entry->index };
}

static inline struct location at_buffer(const struct entry *entry, enum field field)
{
	return at_plane(entry, field, 0);
}

static inline struct location at_config(const struct check *check,
					const struct malidp_buffer_config *config, enum field field)
{
	const uint32_t buffer = config->adf_buffer_index;

	return (struct location){ .field = field,
				  .index = (uint32_t)(config - check->post.configs),
				  .buffer = buffer < check->post.n_buffers ? (int32_t)buffer : -1 };
}

static inline bool entry_has(const struct entry *entry, enum malidp_flag flag)
{
	return entry->config && (entry->config->flags & flag);
}

/*
 * Returns the field of a malidp_buffer_config that holds the on-screen width (axis 0) or height
 * (axis 1). The two fields are swapped when the layer is rotated by 90 or 270 degrees.
 */
static inline enum field config_size_field(const struct malidp_buffer_config *config, uint32_t axis)
{
	return transform_swaps_axes(config->transform) == (axis == 1) ? FIELD_WIDTH : FIELD_HEIGHT;
}

static inline bool config_scales(const struct entry *entry,
				 const struct malidp_buffer_config *config)
{
	return config &&
	       (config->display_width != entry->adf->w || config->display_height != entry->adf->h);
}

/* Returns the width of an ADF buffer after rotation. */
static inline uint32_t entry_rotated_w(const struct entry *entry)
{
	return transform_swaps_axes(entry->config->transform) ? entry->adf->h : entry->adf->w;
}

static inline uint32_t entry_rotated_h(const struct entry *entry)
{
	return transform_swaps_axes(entry->config->transform) ? entry->adf->w : entry->adf->h;
}

/* Returns the width of an AFBC buffer's whole coded picture, including the cropped edges. */
static inline uint64_t entry_coded_w(const struct entry *entry)
{
	return (uint64_t)entry->adf->w + entry->config->afbc_crop_l + entry->config->afbc_crop_r;
}

static inline uint64_t entry_coded_h(const struct entry *entry)
{
	return (uint64_t)entry->adf->h + entry->config->afbc_crop_t + entry->config->afbc_crop_b;
}

#endif
