#include "driver/afbc_content.h"

#include "io/text.h"

void afbc_explain_hatch(const struct afbc_census *census, bool ytr, char *text, size_t size)
{
	const struct {
		uint32_t count;
		const char *cause;
	} causes[] = {
		{ census->compressed,
		  ytr ? "compressed with YTR, a colour transform that is not public"
		      : "compressed, in a build without afbc-coding" },
		{ census->broken, "whose header points outside the buffer or is malformed" },
		{ census->damaged, "with a subblock that does not decode" },
	};

	text[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		if (causes[i].count)
			text_append(text, size, "%s%u %s", text[0] ? ", and " : "", causes[i].count,
				    causes[i].cause);
	}
}

static void warn_of_hatch(const struct hw_layer *layer, const struct afbc_census *census,
			  struct diagnostics *out)
{
	const struct rect blocks = layer_afbc_blocks(layer);
	char causes[192];

	if (afbc_census_hatched(census) == 0)
		return;
	afbc_explain_hatch(census, layer->afbc.ytr, causes, sizeof(causes));
	diagnose(out, RULE_AFBC_OPAQUE, at_layer(out, layer->buffer_index),
		 "%u of %d superblocks are drawn as a hatch: %s", afbc_census_hatched(census),
		 blocks.w * blocks.h, causes);
	if (census->damaged)
		hint(out, "check the format, and whether the buffer has split block or YTR");
	else if (census->broken)
		hint(out, "check that the buffer is AFBC and whole, and that the offset is that of "
			  "its headers");
	else
		hint(out, "for the picture, supply it as a PNG with \"afbc\": true");
}

void warn_of_afbc_content(const struct hw_state *state, struct diagnostics *out)
{
	for (const struct hw_layer *layer = state->layers; layer < state->layers + state->n_layers;
	     layer++) {
		if (!layer->afbc.enabled)
			continue;

		const struct afbc_buffer buffer = layer_afbc_buffer(layer);
		const struct afbc_census census =
			afbc_take_census(&buffer, layer_afbc_blocks(layer));

		warn_of_hatch(layer, &census, out);
	}
}
