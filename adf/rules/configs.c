/* The ADF rules that match each malidp_buffer_config to its buffer and its interface. */
#include "adf/rules/stages.h"

static void check_bits(struct check *check, const struct malidp_buffer_config *config,
		       enum field field, uint32_t value, const struct name_list *names)
{
	const uint32_t unknown = value & ~names_mask(names);

	if (!unknown)
		return;
	diagnose(check->out, RULE_UNKNOWN_BITS, at_config(check, config, field),
		 "%s has the bits %#x, which mean nothing", field_name(field), unknown);
	hint_set(check->out, at_config(check, config, field), value & ~unknown);
}

static enum role role_of(const struct malidp_buffer_config *config)
{
	return config->flags & MALIDP_FLAG_BUFFER_OUTPUT ? ROLE_OUTPUT : ROLE_INPUT;
}

static bool check_interface(struct check *check, const struct malidp_buffer_config *config)
{
	if (config->adf_intf_id <= MALIDP_INTERFACE_MEMORY)
		return true;
	diagnose(check->out, RULE_INTERFACE_UNKNOWN, at_config(check, config, FIELD_INTERFACE),
		 "interface %u is neither PRIMARY (0) nor MEMORY (1)", config->adf_intf_id);
	hint_set(check->out, at_config(check, config, FIELD_INTERFACE),
		 role_of(config) == ROLE_OUTPUT ? MALIDP_INTERFACE_MEMORY
						: MALIDP_INTERFACE_PRIMARY);
	return false;
}

static bool check_index(struct check *check, const struct malidp_buffer_config *config)
{
	const uint32_t n = check->post.n_buffers;

	if (config->adf_buffer_index < n)
		return true;
	diagnose(check->out, RULE_BUFFER_INDEX, at_config(check, config, FIELD_BUFFER_INDEX),
		 "index %u is out of range: the post has %u ADF buffer%s", config->adf_buffer_index,
		 n, n == 1 ? "" : "s");
	hint(check->out, "the last index is %u", n - 1);
	hint_gives(check->out, at_config(check, config, FIELD_BUFFER_INDEX), n - 1);
	return false;
}

static void attach_config(struct check *check, const struct malidp_buffer_config *config,
			  bool interface_known)
{
	struct entry *entry = &check->entries[config->adf_buffer_index];
	const bool primary = config->adf_intf_id == MALIDP_INTERFACE_PRIMARY;
	const struct malidp_buffer_config **slot = primary ? &entry->primary : &entry->memory;

	if (interface_known && *slot) {
		diagnose(check->out, RULE_CONFIG_DUPLICATE, at_config(check, config, FIELD_CONFIG),
			 "adf_buffers[%u] already has a config for %s, malidp_buffers[%u]",
			 entry->index, primary ? "PRIMARY" : "MEMORY",
			 at_config(check, *slot, FIELD_CONFIG).index);
		hint(check->out,
		     "remove one; to show the same memory twice, list it twice in adf_buffers");
		return;
	}
	if (interface_known)
		*slot = config;
	if (!entry->config || primary) {
		entry->config = config;
		entry->role = role_of(config);
	}
}

/*
 * The SMART plane uses the first bounding box that is given for the PRIMARY interface or, if there
 * is none, the first for any interface.
 */
static void attach_smart_box(struct check *check, const struct malidp_buffer_config *config)
{
	if (!check->smart_box || (check->smart_box->adf_intf_id != MALIDP_INTERFACE_PRIMARY &&
				  config->adf_intf_id == MALIDP_INTERFACE_PRIMARY))
		check->smart_box = config;
}

/*
 * A buffer's malidp_buffer_configs for the display (PRIMARY) and for write-back (MEMORY) may differ
 * only in their rectangles.
 */
static void check_configs_match(struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *a = entry->primary, *b = entry->memory;
	const struct {
		enum field field;
		uint32_t primary, memory;
	} fields[] = {
		{ FIELD_FLAGS, a->flags, b->flags },
		{ FIELD_TRANSFORM, a->transform, b->transform },
		{ FIELD_ALPHA_MODE, a->alpha_mode, b->alpha_mode },
		{ FIELD_LAYER_ALPHA, a->layer_alpha, b->layer_alpha },
		{ FIELD_CROP_L, a->afbc_crop_l, b->afbc_crop_l },
		{ FIELD_CROP_R, a->afbc_crop_r, b->afbc_crop_r },
		{ FIELD_CROP_T, a->afbc_crop_t, b->afbc_crop_t },
		{ FIELD_CROP_B, a->afbc_crop_b, b->afbc_crop_b },
	};
	const bool afbc = a->flags & b->flags & MALIDP_FLAG_AFBC;

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		const enum field field = fields[i].field;
		char text[NAME_TEXT_SIZE], other_text[NAME_TEXT_SIZE];

		if (fields[i].primary == fields[i].memory || (field >= FIELD_CROP_L && !afbc))
			continue;
		diagnose(check->out, RULE_CONFIG_MISMATCH, at_config(check, b, field),
			 "%s is %s on MEMORY but %s on PRIMARY, and a buffer is read once for both",
			 field_name(field),
			 field_value_text(check->product, field, fields[i].memory, text),
			 field_value_text(check->product, field, fields[i].primary, other_text));
		hint_set(check->out, at_config(check, b, field), fields[i].primary);
	}
	check->configs_ambiguous |=
		role_of(a) != role_of(b) || transform_swaps_axes(a->transform ^ b->transform);
}

void check_configs(struct check *check)
{
	bool bad_index = false;

	for (uint32_t i = 0; i < check->post.n_configs; i++) {
		const struct malidp_buffer_config *config = &check->post.configs[i];

		const bool interface_known = check_interface(check, config);
		const bool index_known = check_index(check, config);

		if (config->flags == MALIDP_FLAG_SMART_BBOX) {
			attach_smart_box(check, config);
			continue;
		}

		check_bits(check, config, FIELD_FLAGS, config->flags, &flag_names);
		check_bits(check, config, FIELD_ALPHA_MODE, config->alpha_mode, &alpha_mode_names);
		check_bits(check, config, FIELD_TRANSFORM, config->transform, &transform_names);
		if (index_known)
			attach_config(check, config, interface_known);
		else
			bad_index = true;
		check->configs_ambiguous |= bad_index || !interface_known;
	}

	for (uint32_t i = 0; i < check->post.n_buffers; i++) {
		const struct entry *entry = &check->entries[i];

		check->n_inputs += entry->role == ROLE_INPUT;
		check->n_outputs += entry->role == ROLE_OUTPUT;
		if (entry->primary && entry->memory)
			check_configs_match(check, entry);
		if (entry->role != ROLE_NONE || bad_index)
			continue;
		diagnose(check->out, RULE_BUFFER_UNUSED, at_buffer(entry, FIELD_BUFFER),
			 "no config has adf_buffer_index %u", i);
		hint(check->out, "add one to malidp_buffers, or remove the buffer");
	}
	if (check->n_inputs == 0 && !bad_index) {
		diagnose(check->out, RULE_NO_INPUT, at_post(FIELD_MALIDP_BUFFERS),
			 "no config is an input");
		hint(check->out, "add one with BUFFER_INPUT");
	}
}
