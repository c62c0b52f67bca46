#include "adf/rules/hint.h"

void hint_nearest_format(struct check *check, const struct entry *entry, format_test *test)
{
	const struct format *wanted =
		entry->format ? entry->format : format_from_fourcc(DRM_FORMAT_ARGB8888);
	const struct format *nearest = NULL;
	uint32_t least = UINT32_MAX;

	for (const struct format *format = format_table; format < format_table + format_table_size;
	     format++) {
		if (!test(check, entry, format) || format_distance(wanted, format) >= least)
			continue;
		nearest = format;
		least = format_distance(wanted, format);
	}
	if (!nearest) {
		hint(check->out, "no format would pass with these flags");
		return;
	}
	hint(check->out, "the nearest format that passes is %s", nearest->name);
	hint_gives(check->out, at_buffer(entry, FIELD_FORMAT), format_fourcc(nearest));
}

static uint32_t inputs_on(const struct check *check, const struct engine *engine)
{
	uint32_t n = 0;

	for (uint32_t i = 0; i < check->post.n_buffers; i++)
		n += check->entries[i].role == ROLE_INPUT && check->entries[i].engine == engine;
	return n;
}

void hint_other_engine(struct check *check, const struct entry *entry, uint32_t features)
{
	const struct product *product = check->product;

	for (uint32_t id = 0; id < product->n_engines; id++) {
		const struct engine *engine = &product->engines[id];

		if ((engine->features & features) != features || inputs_on(check, engine) > 0 ||
		    !product_takes_input(product, engine, entry->format))
			continue;
		hint_set(check->out, at_buffer(entry, FIELD_ENGINE), id);
		hint(check->out, ", which is free; stacking follows the engine");
		return;
	}
	hint(check->out,
	     "no free engine can take it: swap it with another layer, or leave it to the GPU");
}
