#include "replay/submission.h"

#include <assert.h>

#include "adf/post.h"
#include "driver/device.h"

void submission_set_post(struct submission *submission, const struct adf_buffer_config *buffers,
			 uint32_t n_buffers, const struct malidp_custom_data *custom)
{
	submission->kind = SUBMISSION_ADF_POST;
	submission->adf.buffers = buffers;
	submission->adf.n_buffers = n_buffers;
	submission->adf.custom = custom;
}

void submission_set_commit(struct submission *submission, const struct kms_commit *commit)
{
	assert(commit->n_planes <= MAX_ENGINES);
	submission->kind = SUBMISSION_KMS_COMMIT;
	submission->kms.fence_ns = -1;
	submission->kms.commit = *commit;
	submission->kms.commit.planes = submission->kms.planes;
	for (uint32_t i = 0; i < commit->n_planes; i++)
		submission->kms.planes[i] = commit->planes[i];
	if (commit->writeback) {
		submission->kms.writeback = *commit->writeback;
		submission->kms.commit.writeback = &submission->kms.writeback;
	}
}

static size_t custom_size(const struct submission *submission)
{
	return MALIDP_CUSTOM_DATA_SIZE(submission->adf.custom->n_malidp_buffer_configs);
}

int submission_check(const struct submission *submission)
{
	if (submission->kind == SUBMISSION_KMS_COMMIT)
		return kms_test(submission->device, &submission->kms.commit);
	return malidp_device_test(submission->device, submission->adf.buffers,
				  submission->adf.n_buffers, submission->adf.custom,
				  custom_size(submission));
}

int submission_play(const struct submission *submission)
{
	if (submission->kind == SUBMISSION_KMS_COMMIT)
		return kms_commit(submission->device, &submission->kms.commit,
				  submission->kms.fence_ns);
	return malidp_device_post(submission->device, submission->adf.buffers,
				  submission->adf.n_buffers, submission->adf.custom,
				  custom_size(submission));
}

/* Returns the index of the ADF buffer or KMS plane that a hardware layer was made from. */
static uint32_t source_index(const struct submission *submission, const struct hw_layer *layer)
{
	uint32_t index = 0;

	if (submission->kind == SUBMISSION_ADF_POST)
		return layer->buffer_index;
	while (submission->kms.planes[index].label != layer->buffer_index)
		index++;
	assert(index < submission->kms.commit.n_planes);
	return index;
}

struct outcome submission_outcome(const struct submission *submission)
{
	struct outcome outcome = device_outcome(submission->device);

	for (uint32_t i = 0; outcome.state && i < outcome.state->n_layers; i++) {
		const uint32_t index = source_index(submission, &outcome.state->layers[i]);
		const struct buffer_info *info = &submission->infos[index];
		struct layer_origin *origin = &outcome.origins[i];

		origin->name = info->name;
		/*
		 * For a running program, the KMS framebuffer is the only description of the
		 * buffer's layout.
		 */
		if (submission->kind == SUBMISSION_KMS_COMMIT &&
		    submission->kms.commit.from_program)
			origin->whole = kms_surface(&submission->device->handles,
						    &submission->kms.planes[index].fb);
		else if (!info->stored.afbc)
			origin->whole = info->stored.surface;
	}
	return outcome;
}

struct rect submission_rect_of(const struct submission *submission,
			       const struct diagnostic *diagnostic)
{
	if (submission->kind == SUBMISSION_KMS_COMMIT)
		return kms_rect_at(&submission->kms.commit, diagnostic->location);

	const struct post post = { .configs = submission->adf.custom->buffers,
				   .n_configs = submission->adf.custom->n_malidp_buffer_configs };

	return post_rect_at(&post, diagnostic->location);
}
