#include "replay/afbc_note.h"

#include <stdio.h>

#include "io/text.h"

bool note_afbc_placeholders(const struct outcome *outcome, struct timing *model,
			    struct notes *notes)
{
	const struct hw_state *state = outcome->state;

	if (!outcome->timing || outcome->timing->underrun || outcome->timing->overrun)
		return true;

	const int percent = timing_failing_afbc_percent(model);
	char where[32] = "", engines[64] = "";

	if (percent <= 0)
		return percent == 0;
	if (outcome->listed)
		snprintf(where, sizeof(where), "posts[%u]", outcome->index);
	for (uint32_t i = 0; i < state->n_layers; i++) {
		if (layer_has_guessed_cost(state, &state->layers[i]))
			text_append(engines, sizeof(engines), "%s%s", *engines ? " and " : "",
				    outcome_engine_name(outcome, state->layers[i].engine));
	}
	notes_add(notes, where,
		  "the post starts to underrun or overrun at an afbc_ratio of %.2f, and the AFBC "
		  "on %s is a "
		  "placeholder, which may compress far better than real content; give the buffer a "
		  "\"png\" or an \"afbc_ratio\"",
		  percent / 100.0, engines);
	return true;
}
