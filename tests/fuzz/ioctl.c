/*
 * Any calls on a card, from two files. The input is a list of steps; the program's memory is what
 * the steps have put there. A framebuffer is on screen at the start, so that few bytes go far.
 */
#include <drm.h>

#include "kms/object.h"
#include "run/drm/drm.h"
#include "tests/fuzz/fuzz.h"
#include "tests/run/bench.h"

enum step {
	STEP_IOCTL,
	STEP_ATOMIC,
	STEP_MEMORY,
	STEP_VBLANK,
	STEP_REOPEN,
	STEP_MAP,
	N_STEPS,
};

struct program {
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
	(BENCH_FIRST_ADDRESS + offsetof(struct program, memory.member) -                           \
	 offsetof(struct program, memory))

static uint32_t take_byte(struct program *program)
{
	return program->n_left ? (program->n_left--, *program->input++) : 0;
}

/* Mostly an id, a size, a 16.16 number or an address. */
static uint32_t take_word(struct program *program)
{
	const uint32_t first = take_byte(program);
	uint32_t word = 0;

	if (first < 160)
		return first < 128 ? first : (first - 128) << 17;
	if (first < 224)
		return first < 192 ? 0 : ADDRESS_OF(rest) + 4 * (first - 192);
	for (int i = 0; i < 4; i++)
		word = word << 8 | take_byte(program);
	return word;
}

static int call(struct bench_file *file, uint32_t request, const void *arg)
{
	memcpy(file->bench->arena, arg, _IOC_SIZE(request));
	return bench_begin(file, request, BENCH_FIRST_ADDRESS);
}

static void call_any(struct program *program, struct bench_file *file)
{
	const uint32_t number = take_byte(program), n_words = take_byte(program) % 32;
	uint32_t words[32];

	for (uint32_t i = 0; i < n_words; i++)
		words[i] = take_word(program);
	/* Very large buffers only make the fuzzer slow. */
	if (number == _IOC_NR(DRM_IOCTL_MODE_CREATE_DUMB) && n_words > 2 &&
	    (uint64_t)words[0] * words[1] * words[2] - (1 << 22) < 1ULL << 32)
		return;

	const int result = call(
		file, _IOC(_IOC_READ | _IOC_WRITE, DRM_IOCTL_BASE, number, 4 * n_words), words);

	if (result != CALL_PARKED && (result > 0 || result < -4095))
		abort();
}

static void commit(struct program *program, struct bench_file *file)
{
	const struct drm_mode_atomic atomic = {
		.flags = (take_byte(program) * 0x101) &
			 (DRM_MODE_ATOMIC_FLAGS & ~DRM_MODE_PAGE_FLIP_ASYNC),
		.count_objs = take_byte(program) % 9,
		.objs_ptr = ADDRESS_OF(objects),
		.count_props_ptr = ADDRESS_OF(counts),
		.props_ptr = ADDRESS_OF(properties),
		.prop_values_ptr = ADDRESS_OF(values),
	};

	for (uint32_t i = 0; i < atomic.count_objs; i++) {
		program->memory.objects[i] = KMS_ID_PLANE + take_byte(program) % 12;
		program->memory.counts[i] = 1;
		program->memory.properties[i] = take_byte(program) % KMS_ID_PLANE;
		program->memory.values[i] = (uint64_t)(int32_t)take_word(program);
	}
	call(file, DRM_IOCTL_MODE_ATOMIC, &atomic);
}

static void open_card(struct program *program, struct bench_file *file)
{
	bench_open(&program->bench, "/dev/dri/card0", file);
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
					   .fb_id = program->memory.words[0],
					   .crtc_w = 16,
					   .crtc_h = 16,
					   .src_w = 16 << 16,
					   .src_h = 16 << 16 });
}

static void step(struct program *program)
{
	const uint32_t choice = take_byte(program);
	struct bench_file *file = &program->files[choice >> 7];

	switch ((enum step)(choice % N_STEPS)) {
	case STEP_IOCTL:
		call_any(program, file);
		break;
	case STEP_ATOMIC:
		commit(program, file);
		break;
	case STEP_MEMORY:
		for (uint32_t i = 0, n = take_byte(program) % 32; i < n; i++)
			program->memory.rest[i] = take_word(program);
		break;
	case STEP_VBLANK:
		file->n_unread = 0;
		bench_tick(&program->bench);
		break;
	case STEP_REOPEN:
		bench_close(file);
		open_card(program, file);
		break;
	default:
		file->node->ops->mmap(file->file, (uint64_t)take_word(program) << 28, 4096);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct program program;

	program = (struct program){ .input = data, .n_left = size };
	bench_start(&program.bench,
		    (const char *[]){ "DP500", "DP550", "DP650" }[take_byte(&program) % 3], "32x16",
		    drm_backend_create);
	program.bench.arena = (uint8_t *)&program.memory;
	program.bench.arena_size = sizeof(program.memory);
	for (size_t i = 0; i < ARRAY_SIZE(program.files); i++)
		open_card(&program, &program.files[i]);
	while (program.n_left > 0)
		step(&program);
	for (size_t i = 0; i < ARRAY_SIZE(program.files); i++)
		bench_close(&program.files[i]);
	bench_finish(&program.bench);
	return 0;
}
