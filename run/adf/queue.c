/*
 * The ADF device's queue of posts, DPMS changes and mode changes, their fences, and the vblank
 * handler that runs them.
 */
#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/adf/device.h"
#include "run/fence.h"

#define FENCE_TIMEOUT_NS 11000000000LL

int adf_queue_command(struct adf_device *device, struct adf_command command, struct call *call)
{
	/*
	 * The ADF ioctls that blank, unblank or set a mode all block until their queued command has
	 * run.
	 */
	const bool blocks =
		command.kind != ADF_COMMAND_POST || device->n_commands >= ADF_LONG_QUEUE;

	assert(device->n_commands < ADF_MAX_COMMANDS);
	command.call = blocks ? call : NULL;
	command.submit_ns = loop_clock_now_ns(device->screen->clock);
	device->commands[device->n_commands++] = command;
	return command.call ? CALL_PARKED : 0;
}

static void unblock_caller(struct adf_command *command)
{
	if (command->call)
		call_reply(command->call, 0);
	command->call = NULL;
}

/*
 * Removes the oldest command from the ADF queue, and unblocks the ioctl of the post that thereby
 * moves within the ADF_LONG_QUEUE limit.
 */
static void complete_first_command(struct adf_device *device)
{
	struct adf_command *admitted = &device->commands[ADF_LONG_QUEUE - 1];

	unblock_caller(device->commands);
	device->n_commands--;
	memmove(device->commands, device->commands + 1,
		device->n_commands * sizeof(*device->commands));
	if (device->n_commands >= ADF_LONG_QUEUE && admitted->kind == ADF_COMMAND_POST)
		unblock_caller(admitted);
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

/*
 * Returns a captured commit that has an ADF post's driver-specific custom data but no buffers yet,
 * or NULL.
 */
static struct captured_commit *capture_custom_data(const struct adf_post *post,
						   const struct drm_mode_modeinfo *mode)
{
	struct captured_commit *captured = captured_commit_create(mode);

	if (!captured)
		return NULL;
	captured->custom = malloc(post->custom_size);
	if (!captured->custom) {
		captured_commit_unref(captured);
		return NULL;
	}
	memcpy(captured->custom, post->custom, post->custom_size);
	return captured;
}

struct captured_commit *adf_capture(const struct adf_post *post,
				    const struct drm_mode_modeinfo *mode)
{
	struct captured_commit *captured = capture_custom_data(post, mode);

	if (!captured)
		return NULL;
	for (uint32_t i = 0; i < post->n_entries; i++)
		add_entry(captured, post, i);
	return captured;
}

/*
 * Captures only an ADF post's display layers, because write-back happens only in the post's
 * first frame.
 */
static struct captured_commit *capture_without_writeback(const struct adf_post *post,
							 const struct drm_mode_modeinfo *mode)
{
	struct captured_commit *captured = capture_custom_data(post, mode);
	uint32_t n = 0;

	if (!captured)
		return NULL;
	for (uint32_t i = 0; i < post->custom->n_malidp_buffer_configs; i++) {
		struct malidp_buffer_config config = post->custom->buffers[i];

		if (config.adf_intf_id != MALIDP_INTERFACE_PRIMARY)
			continue;
		if (has_buffer(&config)) {
			add_entry(captured, post, config.adf_buffer_index);
			config.adf_buffer_index = captured->n_entries - 1;
		} else {
			config.adf_buffer_index = 0;
		}
		captured->custom->buffers[n++] = config;
	}
	captured->custom->n_malidp_buffer_configs = n;
	return captured;
}

struct captured_commit *adf_capture_scanout(const struct backend *backend, bool *is_console)
{
	const struct adf_device *device = (const struct adf_device *)backend;
	const struct screen *screen = device->screen;

	/*
	 * ADF has no framebuffer console, so the blank screen before the first frame counts as the
	 * console's.
	 */
	*is_console = screen->n_frames == 0;
	if (!device->active || !device->current)
		return captured_commit_create(&screen->mode);
	return capture_without_writeback(device->current, &screen->mode);
}

static uint64_t latest_serial(const struct captured_commit *captured)
{
	uint64_t latest = 0;

	if (!captured || captured->failed)
		return 0;
	for (uint32_t i = 0; i < captured->n_buffers; i++)
		latest = MAX(latest, captured->buffers[i]->serial);
	return latest;
}

/*
 * Scans out the current ADF post again if the program has written to one of its buffers. Each new
 * snapshot of a buffer gets a higher serial number, so one higher than any scanned out so far means
 * a write.
 */
static void poll_buffers(struct adf_device *device)
{
	struct captured_commit *captured =
		capture_without_writeback(device->current, &device->screen->mode);

	if (latest_serial(captured) <= device->scanout_serial) {
		captured_commit_unref(captured);
		return;
	}
	device->scanout_serial = latest_serial(captured);
	screen_show(device->screen, captured, FRAME_CHANGED);
}

static void signal_and_clear(int *fence)
{
	fence_signal(*fence);
	*fence = -1;
}

static void scan_out_current(struct adf_device *device)
{
	struct captured_commit *captured = adf_capture(device->current, &device->screen->mode);

	device->scanout_serial = latest_serial(captured);
	screen_show(device->screen, captured, FRAME_OWN);
	signal_and_clear(&device->current->output_fence);
}

/*
 * Takes ownership of `post`, which may be NULL, makes it the ADF device's current post, and
 * destroys the previous one.
 */
static void replace_current(struct adf_device *device, struct adf_post *post)
{
	struct adf_post *old = device->current;

	/*
	 * The frame is drawn before any fence signals, so the program cannot have reused one of the
	 * frame's buffers.
	 */
	device->current = post;
	if (post && device->active)
		scan_out_current(device);
	adf_post_destroy(old);
	if (post)
		signal_and_clear(&post->present_fence);
}

static void blank(struct adf_device *device)
{
	if (device->active && device->current) {
		poll_buffers(device);
		screen_show(device->screen, captured_commit_create(&device->screen->mode),
			    FRAME_REMOVAL);
	}
	device->active = false;
	replace_current(device, NULL);
}

/*
 * Switches the blanked screen to a new mode. An ADF post that is waiting for the display to be
 * unblanked was checked in the old mode, so it is checked again, and is discarded if it fails.
 */
static void change_mode(struct adf_device *device, const struct drm_mode_modeinfo *mode)
{
	const struct drm_mode_modeinfo latest = device->checker->state.mode;

	if (mode_same_timing(mode, &device->screen->mode))
		return;
	screen_show(device->screen, captured_commit_create(mode), FRAME_REMOVAL);
	malidp_device_set_mode(device->checker, mode);
	if (device->current && adf_post_check(device, device->current) != 0)
		replace_current(device, NULL);
	malidp_device_set_mode(device->checker, &latest);
}

/*
 * Runs one queued ADF command: a post, a DPMS change or a mode change. Returns whether the command
 * has put a post on screen.
 */
static bool run_command(struct adf_device *device, const struct adf_command *command)
{
	switch (command->kind) {
	case ADF_COMMAND_POST:
		replace_current(device, command->post);
		break;
	case ADF_COMMAND_BLANK:
		blank(device);
		break;
	case ADF_COMMAND_UNBLANK:
		device->active = true;
		if (device->current)
			scan_out_current(device);
		break;
	case ADF_COMMAND_SET_MODE:
		change_mode(device, &command->mode);
		break;
	}
	return device->active && device->current;
}

/*
 * Returns the index of a queued ADF post's first acquire fence that has not signalled, or -1 if
 * there is none or the command is not a post.
 */
static int32_t first_unsignalled_fence(const struct adf_command *command)
{
	if (!command->post)
		return -1;
	for (uint32_t i = 0; i < command->post->n_entries; i++) {
		const int fence = command->post->acquire_fences[i];

		if (fence >= 0 && !fence_has_signalled(fence))
			return (int32_t)i;
	}
	return -1;
}

/*
 * Returns whether the oldest queued ADF command can run at this vblank. A post waits for each of
 * its acquire fences in turn, and gives up on a fence after FENCE_TIMEOUT_NS.
 */
static bool first_command_is_ready(struct adf_device *device)
{
	const struct screen *screen = device->screen;
	const struct adf_command *command = device->commands;

	if (device->n_commands == 0)
		return false;
	/*
	 * Without --fast, an ADF command that was queued after a vblank was due has missed that
	 * vblank.
	 */
	if (!screen->fast && command->submit_ns > screen->tick_ns)
		return false;
	for (int32_t index; (index = first_unsignalled_fence(command)) >= 0;) {
		if (index != command->post->awaited_fence) {
			command->post->awaited_fence = index;
			command->post->awaited_since_ns = screen->tick_ns;
		}
		if (screen->tick_ns - command->post->awaited_since_ns < FENCE_TIMEOUT_NS)
			return false;
		close(command->post->acquire_fences[index]);
		command->post->acquire_fences[index] = -1;
	}
	return true;
}

/*
 * An active display takes one ADF post from the queue at each vblank. A blanked display takes every
 * post that is ready, and scans out none of them.
 */
void adf_vblank(struct backend *backend, bool late)
{
	struct adf_device *device = (struct adf_device *)backend;
	bool flipped = false, blanked = false;

	while (!late && !flipped && !blanked && first_command_is_ready(device)) {
		blanked = device->commands->kind == ADF_COMMAND_BLANK ||
			  device->commands->kind == ADF_COMMAND_SET_MODE;
		flipped = run_command(device, device->commands);
		complete_first_command(device);
	}
	if (!late && !flipped && device->active && device->current &&
	    screen_should_poll_buffers(device->screen))
		poll_buffers(device);
	if (flipped)
		adf_send_event(device, MALIDP_ADF_EVENT_FLIP);
	if (device->active)
		adf_send_event(device, ADF_EVENT_VSYNC);
}

enum urgency adf_urgency(const struct backend *backend)
{
	const struct adf_device *device = (const struct adf_device *)backend;

	if (device->n_commands > 0)
		return first_unsignalled_fence(device->commands) < 0 ? URGENCY_WAITING
								     : URGENCY_PACED;
	for (const struct adf_file *file = device->files; file; file = file->next) {
		if (file->event_enabled[ADF_EVENT_VSYNC] && device->active)
			return URGENCY_PACED;
	}
	return URGENCY_IDLE;
}

void adf_queue_finish(struct adf_device *device)
{
	adf_post_destroy(device->current);
	while (device->n_commands > 0) {
		adf_post_destroy(device->commands->post);
		complete_first_command(device);
	}
}
