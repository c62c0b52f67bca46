/*
 * The ADF rules about the resources that input buffers share: overlay engines and rotation memory.
 */
#include <inttypes.h>

#include "adf/rules/hint.h"
#include "adf/rules/stages.h"

static bool uses_rotation_memory(const struct entry *entry)
{
	return entry_has(entry, MALIDP_FLAG_AFBC) || (entry->config->transform & HW_ROTATE_MASK);
}

/*
 * Returns one layer's share of the rotation memory. `position` counts the layers that use the
 * memory, from 0 for the layer on the lowest engine.
 */
static uint32_t rotation_share(uint32_t total, uint32_t position, uint32_t n_users)
{
	if (n_users == 1)
		return total;
	if (n_users == 2 || position == 0)
		return total / 2;
	return total / 4;
}

static void check_share(struct check *check, struct entry *entry, uint32_t position,
			uint32_t n_users)
{
	const uint32_t total = check->state->config.rotation_memory;

	entry->rotation_share = rotation_share(total, position, n_users);
	if (!product_takes_input(check->product, entry->engine, entry->format))
		return;

	const uint32_t factor = product_rotation_factor(check->product, entry->format);
	const uint64_t needed = (uint64_t)entry_rotated_w(entry) * factor;
	const struct location width = at_buffer(
		entry, transform_swaps_axes(entry->config->transform) ? FIELD_H : FIELD_W);

	if (needed <= entry->rotation_share)
		return;
	diagnose(check->out, RULE_ROTATION_MEMORY, width,
		 "%s needs %" PRIu64 " bytes of rotation memory, its share is %u",
		 entry->engine->name, needed, entry->rotation_share);
	hint(check->out, "%s can be at most %u", field_name(width.field),
	     entry->rotation_share / factor);
	hint_gives(check->out, width, entry->rotation_share / factor);
	if (n_users > 1)
		hint(check->out, " while %u rotated or AFBC layers share %u bytes", n_users, total);
}

void check_overlay(struct check *check, const struct entry *entry)
{
	const struct product *product = check->product;
	char text[NAME_TEXT_SIZE];

	if (entry->engine)
		return;
	diagnose(check->out, RULE_OVERLAY_UNKNOWN, at_buffer(entry, FIELD_ENGINE),
		 "%s has no engine %s", product->name,
		 field_value_text(product, FIELD_ENGINE, entry->adf->overlay_engine, text));
	for (uint32_t id = 0; id < product->n_engines; id++)
		hint(check->out, "%s%s (%u)", id == 0 ? "it has " : ", ", product->engines[id].name,
		     id);
	hint_gives(check->out, at_buffer(entry, FIELD_ENGINE), 0);
}

void check_engines(struct check *check)
{
	const struct product *product = check->product;
	/* For each overlay engine, its input buffer that uses rotation memory, or NULL. */
	struct entry *users[MAX_ENGINES] = { 0 };
	uint32_t counts[MAX_ENGINES] = { 0 };
	uint32_t n_users = 0;

	for (struct entry *entry = check->entries; entry < check->entries + check->post.n_buffers;
	     entry++) {
		if (entry->role != ROLE_INPUT || !entry->engine)
			continue;

		const uint32_t id = entry->adf->overlay_engine,
			       limit = entry->engine->n_supported_layers;

		counts[id]++;
		if (counts[id] == limit + 1) {
			diagnose(check->out, RULE_OVERLAY_FULL, at_buffer(entry, FIELD_ENGINE),
				 "this is input %u on %s, which takes %u", counts[id],
				 entry->engine->name, limit);
			hint_other_engine(check, entry, 0);
		}
		/*
		 * An overlay engine that cannot rotate or decode AFBC rejects a rotated or AFBC
		 * buffer anyway, so that buffer gets no share of the rotation memory.
		 */
		if (!users[id] && uses_rotation_memory(entry) &&
		    (entry->engine->features & FEATURE_AFBC)) {
			users[id] = entry;
			n_users++;
		}
	}
	for (uint32_t id = 0, position = 0; id < product->n_engines; id++) {
		if (users[id])
			check_share(check, users[id], position++, n_users);
	}
}
