/* From a post that has passed to the screen: the queue, its fences, and what each vblank does. */
#include <stdlib.h>
#include <unistd.h>

#include "run/adf/device.h"
#include "run/fence.h"

#define FENCE_TIMEOUT_NS 11000000000LL

int adf_queue(struct adf_device *device, struct adf_step step, struct call *call)
{
	/* Blanking, unblanking and setting a mode all drain the queue before they return. */
	step.call = step.kind != STEP_POST || device->n_steps >= ADF_LONG_QUEUE ? call : NULL;
	step.submit_ns = loop_clock_now_ns(device->screen->clock);
	device->steps[device->n_steps++] = step;
	return step.call ? CALL_PARKED : 0;
}

static void answer(struct adf_step *step)
{
	if (step->call)
		call_reply(step->call, 0);
	step->call = NULL;
}

static void drop_first_step(struct adf_device *device)
{
	struct adf_step *let_in = &device->steps[ADF_LONG_QUEUE - 1];

	answer(device->steps);
	memmove(device->steps, device->steps + 1, --device->n_steps * sizeof(*device->steps));
	if (device->n_steps >= ADF_LONG_QUEUE && let_in->kind == STEP_POST)
		answer(let_in);
}

static bool has_buffer(const struct malidp_buffer_config *config)
{
	return config->flags != MALIDP_FLAG_SMART_BBOX;
}

static bool is_output(const struct malidp_custom_data *custom, uint32_t entry)
{
	for (uint32_t i = 0; i < custom->n_malidp_buffer_configs; i++) {
		if (custom->buffers[i].adf_buffer_index == entry &&
		    (custom->buffers[i].flags & MALIDP_FLAG_BUFFER_OUTPUT))
			return true;
	}
	return false;
}

static void add_entry(struct captured_commit *captured, const struct adf_post *post, uint32_t index)
{
	struct adf_buffer_config *entry = &captured->entries[captured->n_entries++];

	*entry = post->entries[index];
	for (uint32_t plane = 0; plane < entry->n_planes; plane++)
		entry->fd[plane] = captured_commit_add_bo(captured, post->bos[index][plane],
							  is_output(post->custom, index));
}

static struct captured_commit *start_shot(const struct adf_post *post,
					  const struct drm_mode_modeinfo *mode)
{
	struct captured_commit *captured = captured_commit_create(mode);

	if (captured)
		captured->custom = malloc(post->custom_size);
	if (!captured || !captured->custom) {
		captured_commit_unref(captured);
		return NULL;
	}
	memcpy(captured->custom, post->custom, post->custom_size);
	return captured;
}

struct captured_commit *adf_capture(const struct adf_post *post,
				    const struct drm_mode_modeinfo *mode)
{
	struct captured_commit *captured = start_shot(post, mode);

	for (uint32_t i = 0; captured && i < post->n_entries; i++)
		add_entry(captured, post, i);
	return captured;
}

/* What stays of a post after its first frame: write-back happens once. */
static struct captured_commit *lasting_shot(const struct adf_post *post,
					    const struct drm_mode_modeinfo *mode)
{
	struct captured_commit *captured = start_shot(post, mode);
	uint32_t n = 0;

	for (uint32_t i = 0; captured && i < post->custom->n_malidp_buffer_configs; i++) {
		struct malidp_buffer_config config = post->custom->buffers[i];

		if (config.adf_intf_id != MALIDP_INTERFACE_PRIMARY)
			continue;
		if (has_buffer(&config))
			add_entry(captured, post, config.adf_buffer_index);
		config.adf_buffer_index = has_buffer(&config) ? captured->n_entries - 1 : 0;
		captured->custom->buffers[n++] = config;
	}
	if (captured)
		captured->custom->n_malidp_buffer_configs = n;
	return captured;
}

struct captured_commit *adf_capture_scanout(const struct backend *backend, bool *is_console)
{
	const struct adf_device *device = (const struct adf_device *)backend;
	const struct screen *screen = device->screen;

	/* ADF has no console, so the blank screen before the first frame stands in for one. */
	*is_console = screen->n_frames == 0;
	if (!device->lit || !device->current)
		return captured_commit_create(&screen->mode);
	return lasting_shot(device->current, &screen->mode);
}

static uint64_t latest_serial(const struct captured_commit *captured)
{
	uint64_t latest = 0;

	for (uint32_t i = 0; captured && !captured->failed && i < captured->n_buffers; i++)
		latest = MAX(latest, captured->buffers[i]->serial);
	return latest;
}

/* Serials only grow, so a later one than any that was shown means a write. */
static void look_for_writes(struct adf_device *device)
{
	struct captured_commit *captured = lasting_shot(device->current, &device->screen->mode);

	if (latest_serial(captured) <= device->shown_serial) {
		captured_commit_unref(captured);
		return;
	}
	device->shown_serial = latest_serial(captured);
	screen_show(device->screen, captured, FRAME_CHANGED);
}

static void signal_once(int *fence)
{
	fence_signal(*fence);
	*fence = -1;
}

static void show_current(struct adf_device *device)
{
	struct captured_commit *captured = adf_capture(device->current, &device->screen->mode);

	device->shown_serial = latest_serial(captured);
	screen_show(device->screen, captured, FRAME_OWN);
	signal_once(&device->current->output_fence);
}

static void replace_current(struct adf_device *device, struct adf_post *post)
{
	struct adf_post *old = device->current;

	/* The frame is drawn before any fence signals, so no buffer can have been reused. */
	device->current = post;
	if (post && device->lit)
		show_current(device);
	adf_post_destroy(old);
	if (post)
		signal_once(&post->present_fence);
}

static void blank(struct adf_device *device)
{
	if (device->lit && device->current) {
		look_for_writes(device);
		screen_show(device->screen, captured_commit_create(&device->screen->mode),
			    FRAME_REMOVAL);
	}
	device->lit = false;
	replace_current(device, NULL);
}

/* A post that waits for ON was judged in the old mode, and must pass in the new one too. */
static void change_mode(struct adf_device *device, const struct drm_mode_modeinfo *mode)
{
	const struct drm_mode_modeinfo latest = device->checker->state.mode;

	if (mode_same_timing(mode, &device->screen->mode))
		return;
	screen_show(device->screen, captured_commit_create(mode), FRAME_REMOVAL);
	malidp_device_set_mode(device->checker, mode);
	if (device->current && adf_post_check(device, device->current))
		replace_current(device, NULL);
	malidp_device_set_mode(device->checker, &latest);
}

/* Returns whether a post has reached the screen. */
static bool take_step(struct adf_device *device, const struct adf_step *step)
{
	if (step->kind == STEP_POST) {
		replace_current(device, step->post);
	} else if (step->kind == STEP_BLANK) {
		blank(device);
	} else if (step->kind == STEP_MODE) {
		change_mode(device, &step->mode);
	} else {
		device->lit = true;
		if (device->current)
			show_current(device);
	}
	return device->lit && device->current;
}

/* The first of a step's acquire fences that is still open, or -1. */
static int32_t open_fence(const struct adf_step *step)
{
	for (uint32_t i = 0; step->post && i < step->post->n_entries; i++) {
		const int fence = step->post->acquire_fences[i];

		if (fence >= 0 && !fence_has_signalled(fence))
			return (int32_t)i;
	}
	return -1;
}

/* Each fence in turn has its time, and is then given up on. */
static bool first_step_is_ready(struct adf_device *device)
{
	const struct screen *screen = device->screen;
	const struct adf_step *step = device->steps;

	if (device->n_steps == 0 || (!screen->fast && step->submit_ns > screen->tick_ns))
		return false;
	for (int32_t index; (index = open_fence(step)) >= 0;) {
		if (index != step->post->waits_for) {
			step->post->waits_for = index;
			step->post->waits_since_ns = screen->tick_ns;
		}
		if (screen->tick_ns - step->post->waits_since_ns < FENCE_TIMEOUT_NS)
			return false;
		close(step->post->acquire_fences[index]);
		step->post->acquire_fences[index] = -1;
	}
	return true;
}

/* A lit screen takes one post a frame. A blank one takes all that are ready, and shows none. */
void adf_vblank(struct backend *backend, bool late)
{
	struct adf_device *device = (struct adf_device *)backend;
	bool flipped = false, darkened = false;

	while (!late && !flipped && !darkened && first_step_is_ready(device)) {
		darkened = device->steps->kind == STEP_BLANK || device->steps->kind == STEP_MODE;
		flipped = take_step(device, device->steps);
		drop_first_step(device);
	}
	if (!late && !flipped && device->lit && device->current &&
	    screen_should_poll_buffers(device->screen))
		look_for_writes(device);
	if (flipped)
		adf_send_event(device, MALIDP_ADF_EVENT_FLIP);
	if (device->lit)
		adf_send_event(device, ADF_EVENT_VSYNC);
}

enum urgency adf_urgency(const struct backend *backend)
{
	const struct adf_device *device = (const struct adf_device *)backend;

	if (device->n_steps > 0)
		return open_fence(device->steps) < 0 ? URGENCY_WAITING : URGENCY_PACED;
	for (const struct adf_file *file = device->files; file; file = file->next) {
		if (file->wants[ADF_EVENT_VSYNC] && device->lit)
			return URGENCY_PACED;
	}
	return URGENCY_IDLE;
}

void adf_queue_finish(struct adf_device *device)
{
	adf_post_destroy(device->current);
	while (device->n_steps > 0) {
		adf_post_destroy(device->steps->post);
		drop_first_step(device);
	}
}
