/* The order of validation, and the rules that tie configs to buffers. */
#include "adf/rules/check.h"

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

static void check_twins(struct check *check, const struct entry *entry)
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
		char here[NAME_TEXT_SIZE], there[NAME_TEXT_SIZE];

		if (fields[i].primary == fields[i].memory || (field >= FIELD_CROP_L && !afbc))
			continue;
		diagnose(check->out, RULE_CONFIG_MISMATCH, at_config(check, b, field),
			 "%s is %s on MEMORY but %s on PRIMARY, and a buffer is read once for both",
			 field_name(field),
			 field_value_text(check->product, field, fields[i].memory, here),
			 field_value_text(check->product, field, fields[i].primary, there));
		hint_set(check->out, at_config(check, b, field), fields[i].primary);
	}
	check->configs_unclear |=
		role_of(a) != role_of(b) || transform_swaps_axes(a->transform ^ b->transform);
}

void check_configs(struct check *check)
{
	bool lost_config = false;

	for (uint32_t i = 0; i < check->post.n_configs; i++) {
		const struct malidp_buffer_config *config = &check->post.configs[i];

		const bool interface_known = check_interface(check, config);
		const bool index_known = check_index(check, config);

		if (config->flags == MALIDP_FLAG_SMART_BBOX) {
			if (!check->smart_box ||
			    (check->smart_box->adf_intf_id != MALIDP_INTERFACE_PRIMARY &&
			     config->adf_intf_id == MALIDP_INTERFACE_PRIMARY))
				check->smart_box = config;
			continue;
		}

		check_bits(check, config, FIELD_FLAGS, config->flags, &flag_names);
		check_bits(check, config, FIELD_ALPHA_MODE, config->alpha_mode, &alpha_mode_names);
		check_bits(check, config, FIELD_TRANSFORM, config->transform, &transform_names);
		if (index_known)
			attach_config(check, config, interface_known);
		else
			lost_config = true;
		check->configs_unclear |= lost_config || !interface_known;
	}

	for (uint32_t i = 0; i < check->post.n_buffers; i++) {
		const struct entry *entry = &check->entries[i];

		check->n_inputs += entry->role == ROLE_INPUT;
		check->n_outputs += entry->role == ROLE_OUTPUT;
		if (entry->primary && entry->memory)
			check_twins(check, entry);
		if (entry->role != ROLE_NONE || lost_config)
			continue;
		diagnose(check->out, RULE_BUFFER_UNUSED, at_buffer(entry, FIELD_BUFFER),
			 "no config has adf_buffer_index %u", i);
		hint(check->out, "add one to malidp_buffers, or remove the buffer");
	}
	if (check->n_inputs == 0 && !lost_config) {
		diagnose(check->out, RULE_NO_INPUT, at_post(FIELD_MALIDP_BUFFERS),
			 "no config is an input");
		hint(check->out, "add one with BUFFER_INPUT");
	}
}

static void check_handles(struct check *check, struct entry *entry)
{
	const struct adf_buffer_config *adf = entry->adf;

	for (uint32_t plane = 0;
	     plane < MIN(adf->n_planes, entry->format ? entry->format->n_planes : 1U); plane++) {
		const struct object *object = handles_buffer(check->handles, adf->fd[plane]);

		entry->planes[plane] = object;
		if (!object) {
			diagnose(check->out, RULE_BAD_HANDLE, at_plane(entry, FIELD_FD, plane),
				 "%d is not a live buffer handle of this device", adf->fd[plane]);
			hint(check->out,
			     "get one from malidp_buffer_alloc(), _import() or _import_fd()");
		} else if (object->read_only && entry->role == ROLE_OUTPUT) {
			diagnose(check->out, RULE_BAD_HANDLE, at_plane(entry, FIELD_FD, plane),
				 "the output's memory is read-only");
			hint(check->out, "import a file descriptor that is open for writing");
		}
	}
	if (adf->acquire_fence != 0 && adf->acquire_fence != -1 &&
	    !handles_fence(check->handles, adf->acquire_fence)) {
		diagnose(check->out, RULE_BAD_HANDLE, at_buffer(entry, FIELD_ACQUIRE_FENCE),
			 "%d is not a live fence handle of this device", adf->acquire_fence);
		hint(check->out, "get one from malidp_fence_create(), or use -1");
	}
}

static void check_overlay(struct check *check, const struct entry *entry)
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
