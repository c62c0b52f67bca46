#include "run/captured_commit.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/device.h"

struct captured_commit *captured_commit_create(const struct drm_mode_modeinfo *mode)
{
	struct captured_commit *captured = calloc(1, sizeof(*captured));

	if (captured) {
		captured->refcount = 1;
		captured->mode = *mode;
	}
	return captured;
}

struct captured_commit *captured_commit_ref(struct captured_commit *captured)
{
	captured->refcount++;
	return captured;
}

void captured_commit_unref(struct captured_commit *captured)
{
	if (!captured || --captured->refcount > 0)
		return;
	for (uint32_t i = 0; i < captured->n_buffers; i++)
		snapshot_unref(captured->buffers[i]);
	snapshot_unref(captured->gamma_lut);
	snapshot_unref(captured->ctm);
	free(captured->custom);
	free(captured);
}

int32_t captured_commit_add_bo(struct captured_commit *captured, struct bo *bo, bool written)
{
	uint32_t index = 0;

	while (index < captured->n_buffers && captured->bos[index] != bo)
		index++;
	if (index == captured->n_buffers) {
		captured->bos[captured->n_buffers++] = bo;
		captured->buffers[index] = snapshot_ref(bo_take_snapshot(bo));
		captured->failed |= !captured->buffers[index];
	}
	captured->written[index] |= written;
	return (int32_t)index + 1;
}

struct kms_commit captured_commit_as_kms(const struct captured_commit *captured)
{
	return (struct kms_commit){
		.planes = captured->planes,
		.n_planes = captured->n_planes,
		.writeback = captured->writeback.w ? &captured->writeback : NULL,
		.gamma_lut = snapshot_as_blob(captured->gamma_lut),
		.ctm = snapshot_as_blob(captured->ctm),
		.from_program = true,
	};
}

void commit_player_release(struct commit_player *player)
{
	for (uint32_t i = 0; player->captured && i < player->captured->n_buffers; i++) {
		if (player->handles[i] > 0)
			malidp_handle_release(player->device, player->handles[i]);
		player->handles[i] = 0;
	}
	captured_commit_unref(player->captured);
	player->captured = NULL;
}

void commit_player_finish(struct commit_player *player)
{
	commit_player_release(player);
	malidp_device_destroy(player->device);
}

static bool make_handles(struct commit_player *player)
{
	const struct captured_commit *captured = player->captured;

	for (uint32_t i = 0; i < captured->n_buffers; i++) {
		const struct snapshot *bytes = captured->buffers[i];

		player->handles[i] =
			captured->written[i]
				? malidp_buffer_alloc(player->device, bytes->size)
				: malidp_buffer_import(player->device, bytes->data, bytes->size);
		if (player->handles[i] < 0)
			return false;
		if (captured->written[i])
			memcpy(malidp_buffer_map(player->device, player->handles[i], NULL),
			       bytes->data, bytes->size);
	}
	return true;
}

static void use_handles(const struct commit_player *player, int32_t handles[static 4])
{
	for (size_t i = 0; i < 4; i++)
		handles[i] = handles[i] > 0 ? player->handles[handles[i] - 1] : 0;
}

static void play_commit(struct commit_player *player)
{
	struct kms_commit commit = captured_commit_as_kms(player->captured);
	struct kms_fb writeback = player->captured->writeback;
	struct kms_plane planes[MAX_ENGINES];
	const struct kms_plane *by_id[MAX_ENGINES] = { 0 };

	for (uint32_t i = 0; i < commit.n_planes; i++) {
		planes[i] = commit.planes[i];
		by_id[planes[i].id] = &planes[i];
		use_handles(player, planes[i].fb.handles);
	}
	use_handles(player, writeback.handles);
	commit.planes = planes;
	commit.writeback = commit.writeback ? &writeback : NULL;
	kms_commit(player->device, &commit, -1);
	player->outcome = device_outcome(player->device);

	const struct hw_state *state = player->outcome.state;

	for (uint32_t i = 0; state && i < state->n_layers; i++) {
		const struct kms_plane *plane = by_id[state->layers[i].engine];

		snprintf(player->names[i], sizeof(player->names[i]), "plane %u, fb %u",
			 plane->label, (uint32_t)plane->values[PROP_FB_ID]);
		player->outcome.origins[i] =
			(struct layer_origin){ player->names[i],
					       kms_surface(&player->device->handles, &plane->fb) };
	}
}

static void play_post(struct commit_player *player)
{
	const struct captured_commit *captured = player->captured;
	struct adf_buffer_config entries[CAPTURED_MAX_ENTRIES];

	for (uint32_t i = 0; i < captured->n_entries; i++) {
		entries[i] = captured->entries[i];
		use_handles(player, entries[i].fd);
	}
	malidp_device_post(player->device, entries, captured->n_entries, captured->custom,
			   MALIDP_CUSTOM_DATA_SIZE(captured->custom->n_malidp_buffer_configs));
	player->outcome = device_outcome(player->device);

	const struct hw_state *state = player->outcome.state;

	for (uint32_t i = 0; state && i < state->n_layers; i++) {
		snprintf(player->names[i], sizeof(player->names[i]), "adf_buffers[%u]",
			 state->layers[i].buffer_index);
		player->outcome.origins[i].name = player->names[i];
	}
}

int commit_player_play(struct commit_player *player, struct captured_commit *captured,
		       int64_t at_ns)
{
	captured_commit_ref(captured);
	commit_player_release(player);
	player->captured = captured;
	if (!mode_same_timing(&captured->mode, malidp_device_get_mode(player->device))) {
		malidp_device_set_mode(player->device, &captured->mode);
		device_rewind(player->device);
	}
	malidp_device_set_time(player->device, at_ns);
	if (captured->failed || !make_handles(player))
		return -ENOMEM;
	if (captured->custom)
		play_post(player);
	else
		play_commit(player);
	return player->outcome.error == ENOMEM ? -ENOMEM : 0;
}
