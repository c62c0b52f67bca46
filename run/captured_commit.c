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
	if (captured)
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

/* Snapshots are shared and read-only, so a buffer that write-back writes to gets a copy. */
static int32_t import_snapshot(struct malidp_device *device, const struct snapshot *snapshot,
			       bool written)
{
	if (!written)
		return malidp_buffer_import(device, snapshot->data, snapshot->size);

	const int32_t handle = malidp_buffer_alloc(device, snapshot->size);

	if (handle > 0)
		memcpy(malidp_buffer_map(device, handle, NULL), snapshot->data, snapshot->size);
	return handle;
}

/*
 * Replaces a captured commit's numbers for its buffer snapshots with the buffer handles of the
 * device that replays the commit.
 */
static void translate_handles(const struct commit_player *player, int32_t handles[static 4])
{
	for (size_t i = 0; i < 4; i++)
		handles[i] = handles[i] > 0 ? player->handles[handles[i] - 1] : 0;
}

static void prepare_commit(struct commit_player *player)
{
	const struct kms_commit commit = captured_commit_as_kms(player->captured);
	struct submission *submission = &player->submission;

	submission_set_commit(submission, &commit);
	for (uint32_t i = 0; i < commit.n_planes; i++) {
		struct kms_plane *plane = &submission->kms.planes[i];

		translate_handles(player, plane->fb.handles);
		snprintf(player->names[i], sizeof(player->names[i]), "plane %u, fb %u",
			 plane->label, (uint32_t)plane->values[PROP_FB_ID]);
		player->infos[i].name = player->names[i];
	}
	if (commit.writeback)
		translate_handles(player, submission->kms.writeback.handles);
}

static void prepare_post(struct commit_player *player)
{
	const struct captured_commit *captured = player->captured;

	for (uint32_t i = 0; i < captured->n_entries; i++) {
		player->entries[i] = captured->entries[i];
		translate_handles(player, player->entries[i].fd);
		snprintf(player->names[i], sizeof(player->names[i]), "adf_buffers[%u]", i);
		player->infos[i].name = player->names[i];
	}
	submission_set_post(&player->submission, player->entries, captured->n_entries,
			    captured->custom);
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
	if (captured->failed)
		return -ENOMEM;
	for (uint32_t i = 0; i < captured->n_buffers; i++) {
		player->handles[i] =
			import_snapshot(player->device, captured->buffers[i], captured->written[i]);
		if (player->handles[i] < 0)
			return -ENOMEM;
	}
	player->submission.device = player->device;
	player->submission.infos = player->infos;
	if (captured->custom)
		prepare_post(player);
	else
		prepare_commit(player);
	submission_play(&player->submission);
	player->outcome = submission_outcome(&player->submission);
	return player->outcome.error == ENOMEM ? -ENOMEM : 0;
}
