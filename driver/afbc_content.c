#include "driver/afbc_content.h"

#include <stdio.h>

void warn_of_afbc_content(const struct hw_state *state, struct diagnostics *out)
{
	for (const struct hw_layer *layer = state->layers; layer < state->layers + state->n_layers;
	     layer++) {
		if (!layer->afbc.enabled)
			continue;

		const struct afbc_buffer buffer = layer_afbc_buffer(layer);
		const struct rect blocks = layer_afbc_blocks(layer);
		const struct afbc_census census = afbc_take_census(&buffer, blocks);

		if (census.compressed + census.broken == 0)
			continue;

		char compressed[80] = "", broken[96] = "";

		if (census.compressed)
			snprintf(compressed, sizeof(compressed),
				 "%u with compressed data, whose coding is not public%s",
				 census.compressed, census.broken ? ", and " : "");
		if (census.broken)
			snprintf(broken, sizeof(broken),
				 "%u whose header points outside the buffer or is malformed",
				 census.broken);
		diagnose(out, RULE_AFBC_OPAQUE, at_layer(out, layer->buffer_index),
			 "%u of %d superblocks are drawn as a hatch: %s%s",
			 census.compressed + census.broken, blocks.w * blocks.h, compressed,
			 broken);
		hint(out, census.broken
				  ? "check that the buffer is AFBC and that the offset is that of "
				    "its headers"
				  : "for the picture, supply it as a PNG with \"afbc\": true");
	}
}
