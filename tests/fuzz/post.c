/*
 * Fuzzes the ADF rules together with the renderer and the timing model. The first eight bytes of
 * input seed a valid post, and each further four bytes mutate one field. Buffers have exactly the
 * size that the valid post needs, so ASan catches any read that the rules should have prevented.
 */
#include "sim/pixels/probe.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/rig.h"

static void set_params(struct rig *rig, struct rng *rng)
{
	for (uint32_t param = MALIDP_PARAM_ACLK_KHZ; param < N_SCENE_PARAMS; param++) {
		const struct param *row = &param_table[param];

		if (rng_one_in(rng, 12))
			malidp_device_set_param(
				rig->device, param,
				rng_one_in(rng, 2) ? row->max
						   : row->min + (1U << rng_range(rng, 0, 8)) - 1);
	}
	if (rng_one_in(rng, 4))
		malidp_device_set_param(rig->device, MALIDP_PARAM_FRAME_DEPTH, 16);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	enum {
		MAX_CHANGES = 6
	};
	struct rng rng = { 0 };
	struct probe probe;
	struct rig rig;

	if (size < sizeof(rng.state))
		return 0;
	rng.state = load64(data);
	rig_init(&rig, product_table[rng_range(&rng, 0, N_PRODUCTS - 1)].name, 48, 24);
	rig_random_post(&rig, &rng, WITH_EVERYTHING);
	set_params(&rig, &rng);
	for (size_t i = 0; i < MIN((size - 8) / 4, MAX_CHANGES); i++)
		rig_mutate(&rig, &(struct rng){ load32(data + 8 + 4 * i) });

	const int err = rig_test(&rig);

	if (rig_post(&rig) != err)
		abort();
	if (err != 0 && !malidp_device_get_diagnostic(rig.device, 0))
		abort();
	if (err == 0) {
		const int probe_err =
			probe_pixel(&rig.device->renderer, &rig.device->state, 20, 10, &probe);

		if (probe_err == 0 &&
		    pixel_narrow(probe.result[0], 8) != rig.device->rgb8.data[3 * (10 * 48 + 20)])
			abort();
	}
	rig_finish(&rig);
	return 0;
}
