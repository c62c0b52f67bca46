/* The working state of check_post(), and the helpers that the ADF rules share. */
#ifndef ADF_RULES_CONTEXT_H
#define ADF_RULES_CONTEXT_H

#include "adf/fields.h"
#include "adf/post.h"
#include "driver/diagnostic.h"
#include "driver/handle.h"
#include "sim/state.h"

enum role {
	ROLE_NONE, /* it has no config */
	ROLE_INPUT,
	ROLE_OUTPUT,
};

/* An ADF buffer with its configs. */
struct entry {
	uint32_t index;
	enum role role;
	const struct adf_buffer_config *adf;
	const struct malidp_buffer_config *config; /* the one on PRIMARY if it has two */
	const struct malidp_buffer_config *primary, *memory;
	const struct format *format; /* NULL if unknown */
	const struct engine *engine; /* NULL if unknown */
	const struct object *planes[FORMAT_MAX_PLANES];
	uint32_t rotation_share;
};

struct check {
	struct diagnostics *out;
	const struct handles *handles;
	struct hw_state *state; /* comes with the device's settings filled in */
	const struct product *product;
	struct post post;

	struct entry *entries;
	uint32_t n_inputs, n_outputs;
	bool configs_unclear; /* some could not be matched to a buffer and an interface */
	const struct malidp_buffer_config *smart_box;

	const struct entry *output;
	enum hw_writeback_kind writeback;
	const struct entry *selected; /* for WRITEBACK_LAYER */
	const struct entry *scaled;   /* the first that is scaled for the display */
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

/* The field that holds that rectangle's width (axis 0) or height. */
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

/* The source's size after rotation. */
static inline uint32_t entry_turned_w(const struct entry *entry)
{
	return transform_swaps_axes(entry->config->transform) ? entry->adf->h : entry->adf->w;
}

static inline uint32_t entry_turned_h(const struct entry *entry)
{
	return transform_swaps_axes(entry->config->transform) ? entry->adf->w : entry->adf->h;
}

/* The size of the coded picture behind an AFBC entry. */
static inline uint64_t entry_coded_w(const struct entry *entry)
{
	return (uint64_t)entry->adf->w + entry->config->afbc_crop_l + entry->config->afbc_crop_r;
}

static inline uint64_t entry_coded_h(const struct entry *entry)
{
	return (uint64_t)entry->adf->h + entry->config->afbc_crop_t + entry->config->afbc_crop_b;
}

#endif
