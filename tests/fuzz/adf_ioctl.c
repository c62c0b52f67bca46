/*
 * Any calls on the ADF nodes. The program's memory starts with a post that passes, and the steps
 * change it, so that few bytes go far.
 */
#include <malidp-sim/adf_ioctl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "run/adf/adf.h"
#include "tests/fuzz/fuzz.h"
#include "tests/run/bench.h"

enum step {
	STEP_IOCTL,
	STEP_POST,
	STEP_CHANGE,
	STEP_BLANK,
	STEP_VBLANK,
	STEP_REOPEN,
	N_STEPS,
};

struct arena {
	uint32_t words[CALL_ARG_BYTES / 4];
	struct adf_buffer_config buffers[3];
	uint32_t n_configs, config_size;
	struct malidp_buffer_config configs[5];
	uint32_t rest[2048];
};

struct program {
	struct bench bench;
	struct bench_file files[4]; /* the device, both interfaces and an engine */
	const uint8_t *input;
	size_t n_left;
	struct arena arena;
};

#define ADDRESS_OF(member) (BENCH_FIRST_ADDRESS + offsetof(struct arena, member))

static uint32_t take_byte(struct program *program)
{
	return program->n_left ? (program->n_left--, *program->input++) : 0;
}

/* Mostly a small number, or an address. */
static uint32_t take_word(struct program *program)
{
	const uint32_t first = take_byte(program);
	uint32_t word = 0;

	if (first < 192)
		return first < 128 ? first : 0;
	if (first < 224)
		return ADDRESS_OF(buffers) + 8 * (first - 192);
	for (int i = 0; i < 4; i++)
		word = word << 8 | take_byte(program);
	return word;
}

static void call(struct bench_file *file, uint32_t request, const void *arg)
{
	memcpy(file->bench->arena, arg, _IOC_SIZE(request));

	const int result = bench_begin(file, request, BENCH_FIRST_ADDRESS);

	if (result != CALL_PARKED && (result > 0 || result < -4095))
		abort();
}

static void call_any(struct program *program, struct bench_file *file)
{
	static const uint32_t requests[] = {
		ADF_SET_EVENT,
		ADF_BLANK,
		ADF_POST_CONFIG,
		ADF_SET_MODE,
		ADF_GET_DEVICE_DATA,
		ADF_GET_INTERFACE_DATA,
		ADF_GET_OVERLAY_ENGINE_DATA,
		ADF_SIMPLE_POST_CONFIG,
		ADF_SIMPLE_BUFFER_ALLOC,
		ADF_ATTACH,
		ADF_DETACH,
		ADF_POST_CONFIG_V2,
		ADF_SIMPLE_POST_CONFIG_V2,
		MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE,
		_IO('D', 13),
	};
	const uint32_t request = requests[take_byte(program) % ARRAY_SIZE(requests)];
	uint32_t words[CALL_ARG_BYTES / 4] = { 0 };

	for (uint32_t i = 0, n = take_byte(program) % 40; i < n; i++)
		words[i] = take_word(program);

	/* Large buffers and modes only make the fuzzer slow. */
	const uint32_t pixels = request == ADF_SET_MODE ? (words[1] & 0xffff) * (words[3] >> 16)
							: (words[0] & 0xffff) * (words[0] >> 16);

	if (pixels < 1 << 16 || (request != ADF_SET_MODE && request != ADF_SIMPLE_BUFFER_ALLOC))
		call(file, request, words);
}

static void post(struct program *program)
{
	const uint32_t choice = take_byte(program);

	program->arena.n_configs = 5 - choice / 4 % 6;
	call(program->files, ADF_POST_CONFIG_V2,
	     &(struct adf_post_config_v2){
		     .n_bufs = 3 - choice % 4,
		     .bufs = ADDRESS_OF(buffers),
		     .custom_data_size = MALIDP_CUSTOM_DATA_SIZE(program->arena.n_configs),
		     .custom_data = ADDRESS_OF(n_configs),
		     .complete_fence_type = (uint8_t)(choice >> 6),
	     });
}

/* Two layers, and their write-back. The buffers are the oldest fds, which new ones push out. */
static void lay_out_post(struct program *program)
{
	struct arena *arena = &program->arena;

	arena->config_size = sizeof(*arena->configs);
	for (int32_t i = 0; i < 8; i++) {
		program->bench.fds[i] = memfd_create("buffer", 0);
		if (ftruncate(program->bench.fds[i], 4096) != 0)
			abort();
	}
	for (uint32_t i = 0; i < 3; i++)
		arena->buffers[i] = (struct adf_buffer_config){
			.overlay_engine = i % 2,
			.w = 32,
			.h = 16,
			.format = DRM_FORMAT_XRGB8888,
			.fd = { 5 + (int32_t)i },
			.pitch = { 128 },
			.n_planes = 1,
			.acquire_fence = -1,
		};
	for (uint32_t i = 0; i < 5; i++)
		arena->configs[i] = (struct malidp_buffer_config){
			.adf_buffer_index = i < 4 ? i % 2 : 2,
			.adf_intf_id = i >= 2,
			.display_width = 32,
			.display_height = 16,
			.flags = i < 4 ? MALIDP_FLAG_BUFFER_INPUT : MALIDP_FLAG_BUFFER_OUTPUT,
			.alpha_mode = MALIDP_ALPHA_MODE_NONE,
		};
}

static void change(struct program *program)
{
	const size_t n_words = (ADDRESS_OF(rest) - ADDRESS_OF(buffers)) / 4;
	const size_t at = offsetof(struct arena, buffers) + take_byte(program) % n_words * 4;
	const uint32_t word = take_word(program);

	memcpy(program->bench.arena + at, &word, sizeof(word));
}

static void step(struct program *program)
{
	const uint32_t choice = take_byte(program);
	struct bench_file *file = &program->files[choice >> 6];

	switch ((enum step)(choice % N_STEPS)) {
	case STEP_IOCTL:
		call_any(program, file);
		break;
	case STEP_POST:
		post(program);
		break;
	case STEP_CHANGE:
		change(program);
		break;
	case STEP_BLANK:
		bench_begin(&program->files[1], ADF_BLANK, choice >> 6);
		break;
	case STEP_VBLANK:
		/* Half of them follow a write to the screen, if that fd is still a buffer. */
		if (choice < 128 || pwrite(program->bench.fds[5], &program->n_left, 4, 0) == 4)
			bench_tick(&program->bench);
		break;
	default:
		bench_close(file);
		bench_open(&program->bench, file->node->path, file);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct program program;
	struct bench *bench = &program.bench;

	program = (struct program){ .input = data, .n_left = size };
	bench_start(bench, (const char *[]){ "DP500", "DP550", "DP650" }[take_byte(&program) % 3],
		    "32x16", adf_backend_create);
	bench->arena = (uint8_t *)&program.arena;
	bench->arena_size = sizeof(program.arena);
	lay_out_post(&program);
	for (size_t i = 0; i < ARRAY_SIZE(program.files); i++)
		bench_open(bench, bench->screen.backend->nodes[i].path, &program.files[i]);
	while (program.n_left > 0)
		step(&program);
	for (size_t i = 0; i < ARRAY_SIZE(program.files); i++)
		bench_close(&program.files[i]);
	bench_finish(bench);
	return 0;
}
