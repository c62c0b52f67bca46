/*
 * Fuzzes the DRM ioctls, from two open files of one card. The fuzzer's input is a list of steps,
 * which make ioctls and fill in the fake client's memory. Each file starts with a framebuffer, and
 * the DRM master's is on a plane, so that even a short input reaches the commit code.
 */
#include <drm.h>

#include "kms/object.h"
#include "run/drm/drm.h"
#include "tests/fuzz/fuzz.h"
#include "tests/run/bench.h"

enum drm_fuzz_step {
	STEP_IOCTL,
	STEP_ATOMIC,
	STEP_MEMORY,
	STEP_VBLANK,
	STEP_REOPEN,
	STEP_MAP,
	N_STEPS,
};

struct drm_fuzzer {
	struct bench bench;
	struct bench_file files[2];
	const uint8_t *input;
	size_t n_left;
	struct {
		uint32_t words[CALL_ARG_BYTES / 4];
		uint32_t objects[8], counts[8], properties[8];
		uint64_t values[8];
		uint32_t rest[8192];
	} memory;
};

#define ADDRESS_OF(member)                                                                         \
	(BENCH_FIRST_ADDRESS + offsetof(struct drm_fuzzer, memory.member) -                        \
	 offsetof(struct drm_fuzzer, memory))

/* Returns the next byte of the fuzzer's input, or 0 after the end of the input. */
static uint32_t take_byte(struct drm_fuzzer *fuzzer)
{
	if (fuzzer->n_left == 0)
		return 0;
	fuzzer->n_left--;
	return *fuzzer->input++;
}

/*
 * Decodes a 32-bit word from the fuzzer's input, usually as an id, a size, a 16.16 number or an
 * address.
 */
static uint32_t take_word(struct drm_fuzzer *fuzzer)
{
	const uint32_t first = take_byte(fuzzer);
	uint32_t word = 0;

	if (first < 160)
		return first < 128 ? first : (first - 128) << 17;
	if (first < 224)
		return first < 192 ? 0 : ADDRESS_OF(rest) + 4 * (first - 192);
	for (int i = 0; i < 4; i++)
		word = word << 8 | take_byte(fuzzer);
	return word;
}

static int call(struct bench_file *file, uint32_t request, const void *arg)
{
	memcpy(file->bench->arena, arg, _IOC_SIZE(request));
	return bench_begin(file, request, BENCH_FIRST_ADDRESS);
}

static void call_any_ioctl(struct drm_fuzzer *fuzzer, struct bench_file *file)
{
	const uint32_t number = take_byte(fuzzer), n_words = take_byte(fuzzer) % 32;
	uint32_t words[32];

	for (uint32_t i = 0; i < n_words; i++)
		words[i] = take_word(fuzzer);
	/* Skip very large dumb buffers, which would only slow the fuzzer down. */
	if (number == _IOC_NR(DRM_IOCTL_MODE_CREATE_DUMB) && n_words > 2 &&
	    (uint64_t)words[0] * words[1] * words[2] - (1 << 22) < 1ULL << 32)
		return;

	const int result = call(
		file, _IOC(_IOC_READ | _IOC_WRITE, DRM_IOCTL_BASE, number, 4 * n_words), words);

	if (result != CALL_PARKED && (result > 0 || result < -4095))
		abort();
}

static void commit(struct drm_fuzzer *fuzzer, struct bench_file *file)
{
	const struct drm_mode_atomic atomic = {
		.flags = (take_byte(fuzzer) * 0x101) &
			 (DRM_MODE_ATOMIC_FLAGS & ~DRM_MODE_PAGE_FLIP_ASYNC),
		.count_objs = take_byte(fuzzer) % 9,
		.objs_ptr = ADDRESS_OF(objects),
		.count_props_ptr = ADDRESS_OF(counts),
		.props_ptr = ADDRESS_OF(properties),
		.prop_values_ptr = ADDRESS_OF(values),
	};

	for (uint32_t i = 0; i < atomic.count_objs; i++) {
		fuzzer->memory.objects[i] = KMS_ID_PLANE + take_byte(fuzzer) % 12;
		fuzzer->memory.counts[i] = 1;
		fuzzer->memory.properties[i] = take_byte(fuzzer) % KMS_ID_PLANE;
		fuzzer->memory.values[i] = (uint64_t)(int32_t)take_word(fuzzer);
	}
	call(file, DRM_IOCTL_MODE_ATOMIC, &atomic);
}

static void open_card(struct drm_fuzzer *fuzzer, struct bench_file *file)
{
	bench_open(&fuzzer->bench, "/dev/dri/card0", file);
	call(file, DRM_IOCTL_SET_CLIENT_CAP,
	     &(struct drm_set_client_cap){ DRM_CLIENT_CAP_ATOMIC, 1 });
	call(file, DRM_IOCTL_MODE_CREATE_DUMB,
	     &(struct drm_mode_create_dumb){ .width = 32, .height = 32, .bpp = 32 });
	call(file, DRM_IOCTL_MODE_ADDFB,
	     &(struct drm_mode_fb_cmd){ .width = 32,
					.height = 16,
					.pitch = 128,
					.bpp = 32,
					.depth = 24,
					.handle = 1 });
	call(file, DRM_IOCTL_MODE_SETPLANE,
	     &(struct drm_mode_set_plane){ .plane_id = KMS_ID_PLANE + 1,
					   .crtc_id = KMS_ID_CRTC,
					   .fb_id = fuzzer->memory.words[0],
					   .crtc_w = 16,
					   .crtc_h = 16,
					   .src_w = 16 << 16,
					   .src_h = 16 << 16 });
}

static void run_step(struct drm_fuzzer *fuzzer)
{
	const uint32_t choice = take_byte(fuzzer);
	struct bench_file *file = &fuzzer->files[choice >> 7];

	switch ((enum drm_fuzz_step)(choice % N_STEPS)) {
	case STEP_IOCTL:
		call_any_ioctl(fuzzer, file);
		break;
	case STEP_ATOMIC:
		commit(fuzzer, file);
		break;
	case STEP_MEMORY:
		for (uint32_t i = 0, n = take_byte(fuzzer) % 32; i < n; i++)
			fuzzer->memory.rest[i] = take_word(fuzzer);
		break;
	case STEP_VBLANK:
		file->n_unread = 0;
		bench_tick(&fuzzer->bench);
		break;
	case STEP_REOPEN:
		bench_close(file);
		open_card(fuzzer, file);
		break;
	default:
		file->node->ops->mmap(file->file, (uint64_t)take_word(fuzzer) << 28, 4096);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct drm_fuzzer fuzzer;

	fuzzer = (struct drm_fuzzer){ .input = data, .n_left = size };
	bench_start(&fuzzer.bench,
		    (const char *[]){ "DP500", "DP550", "DP650" }[take_byte(&fuzzer) % 3], "32x16",
		    drm_backend_create);
	fuzzer.bench.arena = (uint8_t *)&fuzzer.memory;
	fuzzer.bench.arena_size = sizeof(fuzzer.memory);
	for (size_t i = 0; i < ARRAY_SIZE(fuzzer.files); i++)
		open_card(&fuzzer, &fuzzer.files[i]);
	while (fuzzer.n_left > 0)
		run_step(&fuzzer);
	for (size_t i = 0; i < ARRAY_SIZE(fuzzer.files); i++)
		bench_close(&fuzzer.files[i]);
	bench_finish(&fuzzer.bench);
	return 0;
}
