/*
 * Fuzzes the ADF ioctls. The fuzzer's input is a list of steps. The fake client's memory starts
 * with a valid post, which the steps mutate and submit, so that even a short input reaches the
 * driver's checks.
 */
#include <malidp-sim/adf_ioctl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "run/adf/adf.h"
#include "tests/fuzz/fuzz.h"
#include "tests/run/bench.h"

enum adf_fuzz_step {
	STEP_IOCTL,
	STEP_POST,
	STEP_CHANGE,
	STEP_BLANK,
	STEP_VBLANK,
	STEP_REOPEN,
	N_STEPS,
};

struct adf_fuzz_arena {
	uint32_t words[CALL_ARG_BYTES / 4];
	struct adf_buffer_config buffers[3];
	uint32_t n_configs, config_size;
	struct malidp_buffer_config configs[5];
	uint32_t rest[2048];
};

struct adf_fuzzer {
	struct bench bench;
	/* The open ADF nodes: the device, both interfaces and one overlay engine. */
	struct bench_file files[4];
	const uint8_t *input;
	size_t n_left;
	struct adf_fuzz_arena arena;
};

#define ADDRESS_OF(member) (BENCH_FIRST_ADDRESS + offsetof(struct adf_fuzz_arena, member))

/* Returns the next byte of the fuzzer's input, or 0 after the end of the input. */
static uint32_t take_byte(struct adf_fuzzer *fuzzer)
{
	if (fuzzer->n_left == 0)
		return 0;
	fuzzer->n_left--;
	return *fuzzer->input++;
}

/* Decodes a 32-bit word from the fuzzer's input, usually as a small number or an address. */
static uint32_t take_word(struct adf_fuzzer *fuzzer)
{
	const uint32_t first = take_byte(fuzzer);
	uint32_t word = 0;

	if (first < 192)
		return first < 128 ? first : 0;
	if (first < 224)
		return ADDRESS_OF(buffers) + 8 * (first - 192);
	for (int i = 0; i < 4; i++)
		word = word << 8 | take_byte(fuzzer);
	return word;
}

static void call(struct bench_file *file, uint32_t request, const void *arg)
{
	memcpy(file->bench->arena, arg, _IOC_SIZE(request));

	const int result = bench_begin(file, request, BENCH_FIRST_ADDRESS);

	if (result != CALL_PARKED && (result > 0 || result < -4095))
		abort();
}

static void call_any_ioctl(struct adf_fuzzer *fuzzer, struct bench_file *file)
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
	const uint32_t request = requests[take_byte(fuzzer) % ARRAY_SIZE(requests)];
	uint32_t words[CALL_ARG_BYTES / 4] = { 0 };

	for (uint32_t i = 0, n = take_byte(fuzzer) % 40; i < n; i++)
		words[i] = take_word(fuzzer);

	/* Skip large buffers and large modes, which would only slow the fuzzer down. */
	const uint32_t pixels = request == ADF_SET_MODE ? (words[1] & 0xffff) * (words[3] >> 16)
							: (words[0] & 0xffff) * (words[0] >> 16);

	if (pixels < 1 << 16 || (request != ADF_SET_MODE && request != ADF_SIMPLE_BUFFER_ALLOC))
		call(file, request, words);
}

static void post(struct adf_fuzzer *fuzzer)
{
	const uint32_t choice = take_byte(fuzzer);

	fuzzer->arena.n_configs = 5 - choice / 4 % 6;
	call(fuzzer->files, ADF_POST_CONFIG_V2,
	     &(struct adf_post_config_v2){
		     .n_bufs = 3 - choice % 4,
		     .bufs = ADDRESS_OF(buffers),
		     .custom_data_size = MALIDP_CUSTOM_DATA_SIZE(fuzzer->arena.n_configs),
		     .custom_data = ADDRESS_OF(n_configs),
		     .complete_fence_type = (uint8_t)(choice >> 6),
	     });
}

/*
 * Fills the fake client's memory with a valid ADF post of two layers and their write-back. The
 * post's buffers are the last in the client's fixed-size table of fds, so they are the first to be
 * evicted when new fds are created.
 */
static void lay_out_post(struct adf_fuzzer *fuzzer)
{
	struct adf_fuzz_arena *arena = &fuzzer->arena;

	arena->config_size = sizeof(*arena->configs);
	for (int32_t i = 0; i < 8; i++) {
		fuzzer->bench.fds[i] = memfd_create("buffer", 0);
		if (ftruncate(fuzzer->bench.fds[i], 4096) != 0)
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

static void mutate_post(struct adf_fuzzer *fuzzer)
{
	const size_t n_words = (ADDRESS_OF(rest) - ADDRESS_OF(buffers)) / 4;
	const size_t at =
		offsetof(struct adf_fuzz_arena, buffers) + take_byte(fuzzer) % n_words * 4;
	const uint32_t word = take_word(fuzzer);

	memcpy(fuzzer->bench.arena + at, &word, sizeof(word));
}

static void run_step(struct adf_fuzzer *fuzzer)
{
	const uint32_t choice = take_byte(fuzzer);
	struct bench_file *file = &fuzzer->files[choice >> 6];

	switch ((enum adf_fuzz_step)(choice % N_STEPS)) {
	case STEP_IOCTL:
		call_any_ioctl(fuzzer, file);
		break;
	case STEP_POST:
		post(fuzzer);
		break;
	case STEP_CHANGE:
		mutate_post(fuzzer);
		break;
	case STEP_BLANK:
		bench_begin(&fuzzer->files[1], ADF_BLANK, choice >> 6);
		break;
	case STEP_VBLANK:
		/*
		 * Before half of the vblanks, write to a layer's buffer. Skip the vblank if that
		 * write fails.
		 */
		if (choice < 128 || pwrite(fuzzer->bench.fds[5], &fuzzer->n_left, 4, 0) == 4)
			bench_tick(&fuzzer->bench);
		break;
	default:
		bench_close(file);
		bench_open(&fuzzer->bench, file->node->path, file);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct adf_fuzzer fuzzer;
	struct bench *bench = &fuzzer.bench;

	fuzzer = (struct adf_fuzzer){ .input = data, .n_left = size };
	bench_start(bench, (const char *[]){ "DP500", "DP550", "DP650" }[take_byte(&fuzzer) % 3],
		    "32x16", adf_backend_create);
	bench->arena = (uint8_t *)&fuzzer.arena;
	bench->arena_size = sizeof(fuzzer.arena);
	lay_out_post(&fuzzer);
	for (size_t i = 0; i < ARRAY_SIZE(fuzzer.files); i++)
		bench_open(bench, bench->screen.backend->nodes[i].path, &fuzzer.files[i]);
	while (fuzzer.n_left > 0)
		run_step(&fuzzer);
	for (size_t i = 0; i < ARRAY_SIZE(fuzzer.files); i++)
		bench_close(&fuzzer.files[i]);
	bench_finish(bench);
	return 0;
}
