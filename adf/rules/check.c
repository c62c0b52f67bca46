#include "adf/rules/check.h"

#include "adf/rules/stages.h"

void check_post(const struct post *post, const struct handles *handles, struct hw_state *state,
		struct diagnostics *out, struct scratch *scratch)
{
	const struct product *product = state->config.product;
	struct check check = {
		.out = out,
		.handles = handles,
		.state = state,
		.product = product,
		.post = *post,
		.entries = scratch_reserve(scratch, post->n_buffers * sizeof(struct entry)),
	};

	if (post->n_buffers == 0 || post->n_configs == 0) {
		const enum field field = post->n_buffers ? FIELD_MALIDP_BUFFERS : FIELD_ADF_BUFFERS;

		diagnose(out, RULE_POST_EMPTY, at_post(field), "%s is empty", field_name(field));
		hint(out, "a post needs at least one buffer and a config for it");
		return;
	}
	if (!check.entries) {
		out->out_of_memory = true;
		return;
	}

	for (uint32_t i = 0; i < post->n_buffers; i++) {
		const struct adf_buffer_config *adf = &post->buffers[i];

		check.entries[i] = (struct entry){
			.index = i,
			.adf = adf,
			.format = format_from_fourcc(adf->format),
			.engine = adf->overlay_engine < product->n_engines
					  ? &product->engines[adf->overlay_engine]
					  : NULL,
		};
	}
	check_configs(&check);
	for (struct entry *entry = check.entries; entry < check.entries + post->n_buffers;
	     entry++) {
		check_handles(&check, entry);
		check_overlay(&check, entry);
		if (entry->role != ROLE_NONE)
			check_buffer(&check, entry);
		if (entry->role == ROLE_INPUT)
			check_input(&check, entry);
		if (entry->role == ROLE_INPUT && !check.scaled &&
		    config_scales(entry, entry->primary))
			check.scaled = entry;
	}
	check_engines(&check);
	check_smart_layer(&check);
	check_writeback(&check);
	check_scaler(&check);
	if (out->n_errors == 0)
		fill_state(&check);
}
