/* Any bytes as an AFBC buffer of 32x32. The first four choose its format, transform and crop. */
#include "sim/pixels/probe.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const formats[] = { "ABGR8888", "ARGB2101010", "RGB888",	  "RGB565",
					       "RGBA5551", "YUYV",	  "XYUV",	  "VYU30",
					       "NV12AFBC", "NV16AFBC",	  "YUV10_420AFBC" };
	struct image whole = { 0 };
	struct probe probe;
	struct rig rig;
	size_t room;

	if (size < 4)
		return 0;
	rig_init(&rig, "DP550", 32, 32);

	const struct rect crop = { data[2] % 12 * 2, data[3] % 12 * 2, 8 + data[2] / 128 * 2,
				   8 + data[3] / 128 * 2 };
	struct malidp_buffer_config *config =
		rig_afbc_layer(&rig, VIDEO1, formats[data[0] % ARRAY_SIZE(formats)], 32, 32, crop);
	uint8_t *memory = rig_memory(&rig, 0, &room);
	const struct storage storage = rig_storage(&rig, config);

	memcpy(memory, data + 4, MIN(size - 4, room));
	config->transform = data[1] % 16;
	config->flags |= data[1] & 16 ? MALIDP_FLAG_AFBC_YTR : 0;
	if (rig_post(&rig) != 0 ||
	    probe_pixel(&rig.device->renderer, &rig.device->state, 5, 5, &probe) != 0 ||
	    probe.steps[0].address[0] >= room || codec_decode(&storage, 8, &whole) != 0)
		abort();
	image_finish(&whole);
	rig_finish(&rig);
	return 0;
}
