#include "tests/bench/peers.h"

#include <libyuv.h>
#include <pixman.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "tests/support/random.h"

static void *allocate(size_t size)
{
	void *memory = aligned_alloc(4096, align_up(size + 1, 4096));

	if (!memory)
		abort();
	/*
	 * For a fair benchmark, the libraries that we compare with get huge pages, as the
	 * simulator's frames do.
	 */
	madvise(memory, size, MADV_HUGEPAGE);
	return memset(memory, 0, size);
}

struct peer *peer_create(const struct workload *workload)
{
	struct peer *peer = allocate(sizeof(*peer));

	peer->workload = workload;
	peer->frame = allocate((size_t)6 * workload->scene->mode.hdisplay *
			       workload->scene->mode.vdisplay);
	return peer;
}

void peer_destroy(struct peer *peer)
{
	for (size_t set = 0; set < N_SETS; set++)
		free(peer->planes[set]);
	zimg_filter_graph_free(peer->graph);
	free(peer->graph_memory);
	free(peer->frame);
	free(peer);
}

static pixman_image_t *pixman_view(const struct surface *surface, void *memory)
{
	const bool ten_bits = surface->format->components[CH_R].bits == 10;

	return pixman_image_create_bits(ten_bits ? PIXMAN_a2r10g10b10 : PIXMAN_a8r8g8b8,
					(int)surface->w, (int)surface->h, memory,
					(int)surface->planes[0].pitch);
}

void run_pixman(void *context, uint32_t set)
{
	const struct peer *peer = context;
	const struct hw_state *state = &peer->workload->states[set];
	pixman_image_t *frame = pixman_view(&state->layers[0].source, peer->frame);

	for (uint32_t i = 0; i < state->n_layers; i++) {
		pixman_image_t *layer =
			pixman_view(&state->layers[i].source, peer->workload->memory[set][i]);

		pixman_image_composite32(i ? PIXMAN_OP_OVER : PIXMAN_OP_SRC, layer, NULL, frame, 0,
					 0, 0, 0, 0, 0, state->mode.hdisplay, state->mode.vdisplay);
		pixman_image_unref(layer);
	}
	pixman_image_unref(frame);
}

void run_libyuv_blend(void *context, uint32_t set)
{
	const struct peer *peer = context;
	const struct hw_state *state = &peer->workload->states[set];
	uint8_t *const *layers = peer->workload->memory[set];
	const int w = state->mode.hdisplay;

	for (uint32_t i = 1; i < state->n_layers; i++)
		ARGBBlend(layers[i], 4 * w, i == 1 ? layers[0] : peer->frame, 4 * w, peer->frame,
			  4 * w, w, state->mode.vdisplay);
}

void run_libyuv_nv12(void *context, uint32_t set)
{
	const struct peer *peer = context;
	const struct surface *source = &peer->workload->states[set].layers[0].source;
	const struct surface_plane *luma = &source->planes[0], *chroma = &source->planes[1];

	NV12ToARGB(luma->memory, (int)luma->pitch, chroma->memory + chroma->offset,
		   (int)chroma->pitch, peer->frame, 4 * (int)source->w, (int)source->w,
		   (int)source->h);
}

static zimg_image_format planar_rgb(uint32_t w, uint32_t h)
{
	zimg_image_format format;

	zimg_image_format_default(&format, ZIMG_API_VERSION);
	format.width = w;
	format.height = h;
	format.pixel_type = ZIMG_PIXEL_WORD;
	format.color_family = ZIMG_COLOR_RGB;
	format.depth = 12;
	format.pixel_range = ZIMG_RANGE_FULL;
	return format;
}

static void start_zimg(struct peer *peer, const struct hw_scaler *scaler)
{
	const zimg_image_format from = planar_rgb(scaler->h.in, scaler->v.in),
				to = planar_rgb(scaler->h.out, scaler->v.out);
	const size_t n = (size_t)3 * from.width * from.height;
	zimg_graph_builder_params params;
	struct rng rng = { 2 };
	size_t size = 0;

	zimg_graph_builder_params_default(&params, ZIMG_API_VERSION);
	params.resample_filter = params.resample_filter_uv = ZIMG_RESIZE_LANCZOS;
	params.filter_param_a = params.filter_param_a_uv = 3;
	params.cpu_type = ZIMG_CPU_AUTO_64B;
	peer->graph = zimg_filter_graph_build(&from, &to, &params);
	if (!peer->graph || zimg_filter_graph_get_tmp_size(peer->graph, &size))
		abort();
	peer->graph_memory = allocate(size);
	for (size_t set = 0; set < N_SETS; set++) {
		uint16_t *samples = allocate(2 * n);

		for (size_t i = 0; i < n; i++)
			samples[i] = (uint16_t)rng_range(&rng, 0, 4095);
		peer->planes[set] = (uint8_t *)samples;
	}
}

void run_zimg(void *context, uint32_t set)
{
	struct peer *peer = context;
	const struct hw_scaler *scaler = &peer->workload->states[set].scaler;
	zimg_image_buffer_const from = { .version = ZIMG_API_VERSION };
	zimg_image_buffer to = { .version = ZIMG_API_VERSION };

	if (!peer->graph)
		start_zimg(peer, scaler);
	for (size_t c = 0; c < 3; c++) {
		from.plane[c].data = peer->planes[set] + c * 2 * scaler->h.in * scaler->v.in;
		from.plane[c].stride = 2 * (ptrdiff_t)scaler->h.in;
		to.plane[c].data = peer->frame + c * 2 * scaler->h.out * scaler->v.out;
		to.plane[c].stride = 2 * (ptrdiff_t)scaler->h.out;
		from.plane[c].mask = to.plane[c].mask = ZIMG_BUFFER_MAX;
	}
	if (zimg_filter_graph_process(peer->graph, &from, &to, peer->graph_memory, NULL, NULL, NULL,
				      NULL))
		abort();
}
