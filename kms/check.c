#include "kms/check.h"

#include "kms/check_stages.h"

void kms_check_init(struct kms_check *check, const struct kms_commit *commit,
		    const struct handles *handles, struct hw_state *state, struct diagnostics *out)
{
	const struct product *product = state->config.product;

	*check = (struct kms_check){
		.out = out,
		.handles = handles,
		.state = state,
		.product = product,
		.commit = commit,
	};
	for (uint32_t id = 0; commit && id < product->n_engines; id++) {
		for (uint32_t i = 0; i < commit->n_planes; i++) {
			const struct kms_plane *plane = &commit->planes[i];

			if (plane->id == id)
				check->planes[check->n_planes++] = (struct plane_check){
					.plane = plane,
					.engine = &product->engines[id],
					.format = kms_format(plane->fb.fourcc),
					.afbc = plane->fb.modifiers[0] != DRM_FORMAT_MOD_LINEAR,
					.valid = true,
				};
		}
	}
}

static void check_plane_properties(const struct kms_check *check, struct plane_check *plane)
{
	const struct kms_plane *state = plane->plane;
	const enum kms_owner owner = kms_plane_owner(plane->engine);

	for (uint32_t id = 0; id < N_PLANE_PROPERTIES; id++) {
		if (!(state->given >> id & 1))
			continue;
		if (kms_check_property(check->out, owner, state->label, id, state->values[id]))
			continue;
		/*
		 * If a plane's rectangle or rotation was rejected, skip the rules about its
		 * geometry.
		 */
		if (id <= PROP_SRC_H || id == PROP_ROTATION)
			plane->valid = false;
	}
}

void kms_check_inputs(struct kms_check *check)
{
	const struct kms_commit *commit = check->commit;
	struct plane_check *const end = check->planes + check->n_planes;

	for (const struct plane_check *plane = check->planes; plane < end; plane++)
		kms_check_fb(check, &plane->plane->fb, at_kms_plane(plane, KMS_PLANE_FB));
	if (commit->writeback)
		kms_check_fb(check, commit->writeback, at_kms(KMS_WRITEBACK_FB));

	for (struct plane_check *plane = check->planes; plane < end; plane++)
		check_plane_properties(check, plane);
	if (commit->ctm.data)
		kms_check_blob_size(check->out, PROP_CTM, commit->ctm.size);
	if (commit->gamma_lut.data)
		kms_check_blob_size(check->out, PROP_GAMMA_LUT, commit->gamma_lut.size);
}

void kms_check_core(struct kms_check *check)
{
	for (uint32_t i = 0; i < check->n_planes; i++)
		kms_check_plane_core(check, &check->planes[i]);
}

void kms_check_driver(struct kms_check *check)
{
	if (check->commit->writeback)
		kms_check_writeback(check);
	for (uint32_t i = 0; i < check->n_planes; i++) {
		if (check->planes[i].valid)
			kms_check_plane(check, &check->planes[i]);
	}
	kms_check_rotation_memory(check);
	kms_check_color(check);
	kms_check_scaler(check);
	if (check->out->n_errors)
		return;
	for (uint32_t i = 0; i < check->n_planes; i++)
		kms_warn_of_plane(check, &check->planes[i]);
	kms_fill_state(check);
	kms_fill_color(check->commit, &check->state->color);
}
