#include "driver/afbc_content.h"

#include <errno.h>
#include <stdio.h>

#include "driver/device.h"
#include "io/text.h"

void afbc_explain_hatch(const struct afbc_stats *stats, bool ytr, char *text, size_t size)
{
	const struct {
		uint32_t count;
		const char *cause;
	} causes[] = {
		{ stats->opaque, ytr ? "compressed with YTR, a colour transform that is not public"
				     : "compressed, in a build without afbc-coding" },
		{ stats->bad_header, "whose header points outside the buffer or is malformed" },
		{ stats->bad_subblock, "with a subblock that does not decode" },
	};

	text[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		if (causes[i].count)
			text_append(text, size, "%s%u %s", text[0] ? ", and " : "", causes[i].count,
				    causes[i].cause);
	}
}

bool afbc_explain_doubt(const struct afbc_layout *real, bool plain, char *text, size_t size)
{
	const char *split = real->options.split ? " with split block" : "";

	if (plain) {
		snprintf(text, size,
			 "these bytes of %s%s are in our own packing, not Arm's: no subblock is "
			 "coded",
			 real->format->name, split);
		return !afbc_packing_is_known(real->format, real->options.split);
	}
	snprintf(text, size,
		 "no public sample shows AFBC of %s%s, so it is taken to follow the rules of other "
		 "layouts",
		 real->format->name, split);
	return afbc_layout_is_assumed(real);
}

static void warn_of_layout(const struct afbc_layout *real, bool plain, struct location location,
			   struct diagnostics *out)
{
	char why[192];

	if (!afbc_explain_doubt(real, plain, why, sizeof(why)))
		return;
	diagnose(out, RULE_AFBC_LAYOUT, location, "%s", why);
	hint(out, plain ? "the picture is right only if `malidp-sim convert` made them"
			: "compare the picture with an uncompressed copy before relying on it");
}

void precheck_afbc_layout(const struct afbc_layout *real, const struct object *object,
			  uint64_t offset, uint64_t n_blocks, struct location location,
			  struct diagnostics *out)
{
	if (object->origin == ORIGIN_CALLER) {
		diagnose(out, RULE_AFBC_LAYOUT, location,
			 "unless these bytes of %s%s have a coded subblock, they are read in our "
			 "own packing, not Arm's",
			 real->format->name, real->options.split ? " with split block" : "");
		hint(out, "a post that is accepted looks at the bytes, and warns only if need be");
		return;
	}

	/*
	 * Read only the AFBC headers that fit in the buffer. The buffer-small rule reports a buffer
	 * that is too short.
	 */
	const uint64_t start = MIN(offset, object->size), size = object->size - start;
	struct afbc_buffer buffer = {
		.layout = *real,
		.data = object->memory + start,
		.size = size,
		.blocks_w = (uint32_t)MIN(n_blocks, size / AFBC_HEADER_BYTES),
		.blocks_h = 1,
	};

	afbc_detect_packing(&buffer);
	warn_of_layout(real, buffer.layout.options.plain, location, out);
}

/*
 * precheck_afbc_layout() may have warned that an AFBC buffer's layout is uncertain. Replaces that
 * warning with one that is based on the decoded bytes, if a warning is needed.
 */
static void update_layout_warning(const struct hw_layer *layer, const struct afbc_stats *stats,
				  struct diagnostics *out)
{
	const struct afbc_layout real = layer_afbc_layout(layer);
	struct location location = at_layer(out, layer->buffer_index);

	for (size_t i = 0; i < out->count; i++) {
		if (out->items[i].rule == RULE_AFBC_LAYOUT &&
		    out->items[i].location.buffer == location.buffer) {
			location = out->items[i].location;
			diagnostics_retract(out, i);
			break;
		}
	}
	/*
	 * The AFBC layout of 32-bit RGBA without split blocks is uncertain only if a compressed
	 * AFBC subblock is drawn.
	 */
	if (!layer->afbc.content.generated &&
	    (stats->decoded || !afbc_packing_is_known(real.format, real.options.split)))
		warn_of_layout(&real, layer_afbc_buffer(layer).layout.options.plain, location, out);
}

static void warn_of_hatch(const struct hw_layer *layer, const struct afbc_stats *stats,
			  struct diagnostics *out)
{
	const struct rect blocks = layer_afbc_blocks(layer);
	char causes[192];

	if (afbc_stats_hatched(stats) == 0)
		return;
	afbc_explain_hatch(stats, layer->afbc.ytr, causes, sizeof(causes));
	diagnose(out, RULE_AFBC_OPAQUE, at_layer(out, layer->buffer_index),
		 "%u of %d superblocks are drawn as a hatch: %s", afbc_stats_hatched(stats),
		 blocks.w * blocks.h, causes);
	if (stats->bad_subblock)
		hint(out, "check the format, and whether the buffer has split block or YTR");
	else if (stats->bad_header)
		hint(out, "check that the buffer is AFBC and whole, and that the offset is that of "
			  "its headers");
	else
		hint(out, "for the picture, supply it as a PNG with \"afbc\": true");
}

int decode_afbc_layers(struct malidp_device *device)
{
	const uint32_t n_threads = (uint32_t)device->params.values[MALIDP_PARAM_THREADS];
	struct hw_state *state = &device->state;
	struct afbc_stats layer_stats[MAX_LAYERS];

	for (uint32_t i = 0; i < state->n_layers; i++) {
		struct hw_layer *layer = &state->layers[i];

		if (!layer->afbc.enabled)
			continue;

		const struct object *buffer =
			handles_buffer_at(&device->handles, layer->source.planes[0].memory);

		if (!buffer)
			continue;
		layer->afbc.content = buffer->content;
		layer->afbc.content.generated = buffer->origin == ORIGIN_SIMULATOR;
	}
	if (decoded_prepare(&device->decoded, state, n_threads, layer_stats))
		return -ENOMEM;
	for (uint32_t i = 0; i < state->n_layers; i++) {
		if (!state->layers[i].afbc.enabled)
			continue;
		warn_of_hatch(&state->layers[i], &layer_stats[i], &device->diagnostics);
		update_layout_warning(&state->layers[i], &layer_stats[i], &device->diagnostics);
	}
	return 0;
}
