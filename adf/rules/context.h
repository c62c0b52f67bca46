/* The working state of check_post(), and the helpers that the ADF rules share. */
#ifndef ADF_RULES_CONTEXT_H
#define ADF_RULES_CONTEXT_H

#include "adf/fields.h"
#include "adf/post.h"
#include "driver/diagnostic.h"
#include "driver/handle.h"
#include "sim/state.h"

enum role {
	ROLE_NONE, /* No config refers to the buffer. */
	ROLE_INPUT,
	ROLE_OUTPUT,
};

/* One ADF buffer of the post, together with the configs that refer to it. */
struct entry {
	uint32_t index;
	enum role role;
	const struct adf_buffer_config *adf;
	/* The buffer's config. If the buffer has two configs, this is the one for PRIMARY. */
	const struct malidp_buffer_config *config;
	/* The buffer's configs for the PRIMARY and MEMORY interfaces. Either may be NULL. */
	const struct malidp_buffer_config *primary, *memory;
	/* The buffer's pixel format, or NULL if its fourcc code is unknown. */
	const struct format *format;
	/* The buffer's overlay engine, or NULL if the product lacks that engine. */
	const struct engine *engine;
	const struct object *planes[FORMAT_MAX_PLANES];
	uint32_t rotation_share;
};

struct check {
	struct diagnostics *out;
	const struct handles *handles;
	/* The hardware state that the check completes. It already has the device's settings. */
	struct hw_state *state;
	const struct product *product;
	struct post post;

	struct entry *entries;
	uint32_t n_inputs, n_outputs;
	/*
	 * Some configs could not be matched to a buffer and an interface, or contradict each other,
	 * so the write-back rules are skipped.
	 */
	bool configs_ambiguous;
	const struct malidp_buffer_config *smart_box;

	const struct entry *output;
	enum hw_writeback_kind writeback;
	/* The input that a WRITEBACK_LAYER post writes to memory, or NULL. */
	const struct entry *selected;
	/* The first input that is scaled for the display, or NULL. */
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
 * Returns the config field that holds the on-screen width (axis 0) or height (axis 1). The two
 * fields are swapped when the config rotates by 90 or 270 degrees.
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

/* Returns the width of an entry's buffer after rotation. */
static inline uint32_t entry_rotated_w(const struct entry *entry)
{
	return transform_swaps_axes(entry->config->transform) ? entry->adf->h : entry->adf->w;
}

static inline uint32_t entry_rotated_h(const struct entry *entry)
{
	return transform_swaps_axes(entry->config->transform) ? entry->adf->w : entry->adf->h;
}

/* Returns the width of an AFBC entry's whole coded picture, including the cropped edges. */
static inline uint64_t entry_coded_w(const struct entry *entry)
{
	return (uint64_t)entry->adf->w + entry->config->afbc_crop_l + entry->config->afbc_crop_r;
}

static inline uint64_t entry_coded_h(const struct entry *entry)
{
	return (uint64_t)entry->adf->h + entry->config->afbc_crop_t + entry->config->afbc_crop_b;
}

#endif
