#include "run/shot.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/device.h"

struct shot *shot_create(const struct drm_mode_modeinfo *mode)
{
	struct shot *shot = calloc(1, sizeof(*shot));

	if (shot) {
		shot->holders = 1;
		shot->mode = *mode;
	}
	return shot;
}

struct shot *shot_hold(struct shot *shot)
{
	shot->holders++;
	return shot;
}

void shot_drop(struct shot *shot)
{
	if (!shot || --shot->holders > 0)
		return;
	for (uint32_t i = 0; i < shot->n_buffers; i++)
		snapshot_drop(shot->buffers[i]);
	snapshot_drop(shot->gamma_lut);
	snapshot_drop(shot->ctm);
	free(shot->custom);
	free(shot);
}

int32_t shot_add_buffer(struct shot *shot, struct memory *memory, bool written)
{
	uint32_t index = 0;

	while (index < shot->n_buffers && shot->memories[index] != memory)
		index++;
	if (index == shot->n_buffers) {
		shot->memories[shot->n_buffers++] = memory;
		shot->buffers[index] = snapshot_hold(memory_look(memory));
		shot->failed |= !shot->buffers[index];
	}
	shot->written[index] |= written;
	return (int32_t)index + 1;
}

static struct kms_blob blob_of(const struct snapshot *snapshot)
{
	return snapshot ? (struct kms_blob){ snapshot->data, snapshot->size }
			: (struct kms_blob){ 0 };
}

struct kms_commit shot_commit(const struct shot *shot)
{
	return (struct kms_commit){
		.planes = shot->planes,
		.n_planes = shot->n_planes,
		.writeback = shot->writeback.w ? &shot->writeback : NULL,
		.gamma_lut = blob_of(shot->gamma_lut),
		.ctm = blob_of(shot->ctm),
		.from_program = true,
	};
}

void shot_player_release(struct shot_player *player)
{
	for (uint32_t i = 0; player->shot && i < player->shot->n_buffers; i++) {
		if (player->handles[i] > 0)
			malidp_handle_release(player->device, player->handles[i]);
		player->handles[i] = 0;
	}
	shot_drop(player->shot);
	player->shot = NULL;
}

void shot_player_finish(struct shot_player *player)
{
	shot_player_release(player);
	malidp_device_destroy(player->device);
}

static bool make_handles(struct shot_player *player)
{
	const struct shot *shot = player->shot;

	for (uint32_t i = 0; i < shot->n_buffers; i++) {
		const struct snapshot *bytes = shot->buffers[i];

		player->handles[i] =
			shot->written[i]
				? malidp_buffer_alloc(player->device, bytes->size)
				: malidp_buffer_import(player->device, bytes->data, bytes->size);
		if (player->handles[i] < 0)
			return false;
		if (shot->written[i])
			memcpy(malidp_buffer_map(player->device, player->handles[i], NULL),
			       bytes->data, bytes->size);
	}
	return true;
}

static void use_handles(const struct shot_player *player, int32_t handles[static 4])
{
	for (size_t i = 0; i < 4; i++)
		handles[i] = handles[i] > 0 ? player->handles[handles[i] - 1] : 0;
}

static void play_commit(struct shot_player *player)
{
	struct kms_commit commit = shot_commit(player->shot);
	struct kms_fb writeback = player->shot->writeback;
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

static void play_post(struct shot_player *player)
{
	const struct shot *shot = player->shot;
	struct adf_buffer_config entries[SHOT_MAX_ENTRIES];

	for (uint32_t i = 0; i < shot->n_entries; i++) {
		entries[i] = shot->entries[i];
		use_handles(player, entries[i].fd);
	}
	malidp_device_post(player->device, entries, shot->n_entries, shot->custom,
			   MALIDP_CUSTOM_DATA_SIZE(shot->custom->n_malidp_buffer_configs));
	player->outcome = device_outcome(player->device);

	const struct hw_state *state = player->outcome.state;

	for (uint32_t i = 0; state && i < state->n_layers; i++) {
		snprintf(player->names[i], sizeof(player->names[i]), "adf_buffers[%u]",
			 state->layers[i].buffer_index);
		player->outcome.origins[i].name = player->names[i];
	}
}

int shot_play(struct shot_player *player, struct shot *shot, int64_t at_ns)
{
	shot_hold(shot);
	shot_player_release(player);
	player->shot = shot;
	if (!mode_same_timing(&shot->mode, malidp_device_get_mode(player->device))) {
		malidp_device_set_mode(player->device, &shot->mode);
		device_rewind(player->device);
	}
	malidp_device_set_time(player->device, at_ns);
	if (shot->failed || !make_handles(player))
		return -ENOMEM;
	if (shot->custom)
		play_post(player);
	else
		play_commit(player);
	return player->outcome.error == ENOMEM ? -ENOMEM : 0;
}
