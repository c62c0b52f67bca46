/*
 * Fuzzes the KMS rules together with the renderer and the timing model. The first eight bytes of
 * input seed a valid commit, and each further four bytes mutate one field. Buffers have the
 * smallest size that the driver accepts, so ASan catches any access that the rules should have
 * prevented.
 */
#include "sim/pixels/probe.h"
#include "tests/fuzz/fuzz.h"
#include "tests/kms/rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	enum {
		MAX_CHANGES = 6
	};
	static struct drm_color_lut lut[KMS_GAMMA_SIZE];
	struct drm_color_ctm ctm;
	struct probe probe;
	struct kms_rig rig;

	if (size < sizeof(uint64_t))
		return 0;

	struct rng rng = { load64(data) };
	const struct product *product = &product_table[rng_range(&rng, 0, N_PRODUCTS - 1)];
	const uint32_t w = rng_range(&rng, 21, 48), h = rng_range(&rng, 11, 24);

	kms_rig_init(&rig, product->name, w, h);
	kms_rig_random(&rig, &rng);
	if (rng_one_in(&rng, 16)) {
		for (size_t i = 0; i < KMS_GAMMA_SIZE; i++)
			lut[i].red = lut[i].green = lut[i].blue = (uint16_t)rng_next(&rng);
		for (size_t i = 0; i < ARRAY_SIZE(ctm.matrix); i++)
			ctm.matrix[i] = rng_next(&rng) & ~(1ULL << 34);
		rig.gamma_lut = (struct kms_blob){ lut, sizeof(lut) };
		rig.ctm = (struct kms_blob){ &ctm, sizeof(ctm) };
	}
	for (size_t i = 0; i < MIN((size - 8) / 4, MAX_CHANGES); i++)
		kms_rig_mutate(&rig, &(struct rng){ load32(data + 8 + 4 * i) });

	const int err = kms_rig_test(&rig);

	if (kms_rig_commit(&rig) != err)
		abort();
	if (err != 0 && !malidp_device_get_diagnostic(rig.device, 0))
		abort();
	if (err == 0) {
		const int probe_err =
			probe_pixel(&rig.device->renderer, &rig.device->state, 20, 10, &probe);

		if (probe_err == 0 &&
		    pixel_narrow(probe.result[0], 8) != kms_rig_pixel(&rig, 20, 10) >> 16)
			abort();
	}
	kms_rig_finish(&rig);
	return 0;
}
