/* Creating and destroying the DRM device and its console, and opening and closing its files. */
#include "run/drm/card.h"

#include <errno.h>
#include <stdlib.h>

#include "driver/device.h"
#include "run/drm/drm.h"

static bool is_console(const struct card *card, const struct card_state *state)
{
	const struct card_state *console = &card->console;

	return memcmp(state->planes, console->planes, sizeof(state->planes)) == 0 &&
	       state->mode == console->mode && state->active && !state->ctm && !state->gamma_lut &&
	       !state->vrr && state->attached[CONNECTOR_DISPLAY] &&
	       !state->attached[CONNECTOR_WRITEBACK];
}

/*
 * Queues a commit that brings back the framebuffer console. Each new program finds the console on
 * screen, as it would on real hardware, but a program that only reopens the card does not.
 */
static void restore_console(struct card *card)
{
	struct card_commit commit = card_commit_begin(card, 0);

	commit.state = card->console;
	commit.touches_crtc = true;
	card_queue_commit(card, NULL, NULL, &commit);
}

static int open_file(const struct node *node, struct connection *connection, void **opened)
{
	struct card *card = node->context;
	struct card_file *file = calloc(1, sizeof(*file));

	if (!file)
		return -ENOMEM;
	file->card = card;
	file->connection = connection;

	const int err = card_master_open(file);

	if (err) {
		free(file);
		return err;
	}

	const bool new_program = !card->files && connection->pid != card->last_closed_pid;

	if (new_program && !is_console(card, &card->state))
		restore_console(card);
	file->next = card->files;
	card->files = file;
	*opened = file;
	return 0;
}

/* Removes a closing file's framebuffers, and unrefs its blobs and its buffer objects. */
static void release_objects(struct card_file *file)
{
	struct card *card = file->card;

	for (size_t i = 0; i < CARD_MAX_OBJECTS; i++) {
		struct card_object *object = card->objects[i];

		if (!object || object->owner != file)
			continue;
		if (object->type == DRM_MODE_OBJECT_FB) {
			card_fb_remove(card, object, NULL);
		} else {
			object->owner = NULL;
			card_object_unref(card, object);
		}
	}
	for (size_t i = 0; i < CARD_MAX_HANDLES; i++)
		bo_unref(file->handles[i]);
}

static void close_file(void *closing)
{
	struct card_file *file = closing, **link = &file->card->files;
	struct card *card = file->card;

	while (*link != file)
		link = &(*link)->next;
	*link = file->next;
	card->last_closed_pid = file->connection->pid;
	card_master_release(file);
	for (uint32_t i = 0; i < card->n_flips; i++) {
		if (card->flips[i].file == file)
			card->flips[i].file = NULL;
	}
	card_cancel_waiters(file);
	release_objects(file);
	free(file);
}

static const struct node_ops card_ops = {
	.open = open_file,
	.close = close_file,
	.ioctl = card_ioctl,
	.mmap = card_mmap,
};

static struct captured_commit *capture(const struct backend *backend, bool *shows_console)
{
	const struct card *card = (const struct card *)backend;

	*shows_console = is_console(card, &card->scanout);
	return card_capture(card, &card->scanout, card->scanout.active);
}

static int hotplug(struct backend *backend)
{
	return card_update_edid_blob((struct card *)backend);
}

static void destroy(struct backend *backend)
{
	struct card *card = (struct card *)backend;

	card_drain_flips(card);
	/*
	 * Only the card and its atomic states still have references, so every framebuffer and blob
	 * can be freed.
	 */
	for (size_t i = 0; i < CARD_MAX_OBJECTS; i++) {
		if (card->objects[i]) {
			card->objects[i]->refcount = 1;
			card_object_unref(card, card->objects[i]);
		}
	}
	free(card);
}

/* Creates a black framebuffer of a mode's size. The caller owns the reference to it. */
static int create_console_fb(struct card *card, const struct drm_mode_modeinfo *mode,
			     struct card_object **fb)
{
	const uint64_t pitch = align_up(4ULL * mode->hdisplay, card->product->rotated_pitch_align);
	struct bo *bos[KMS_FB_SLOTS] = { 0 };
	int err = bo_create(&card->screen->pool, pitch * mode->vdisplay, &bos[0]);

	if (err)
		return err;

	const struct kms_fb layout = {
		.w = mode->hdisplay,
		.h = mode->vdisplay,
		.fourcc = DRM_FORMAT_XRGB8888,
		.handles = { bos[0]->handle },
		.pitches = { (uint32_t)pitch },
	};

	err = card_fb_create(card, NULL, &layout, bos, fb);
	bo_unref(bos[0]);
	return err;
}

/* Sets up the state that fbcon would leave: the preferred mode, and a full-screen primary plane. */
static int create_console(struct card *card)
{
	const struct drm_mode_modeinfo *mode = &card->screen->monitor.modes[0];
	struct card_commit commit = {
		.state = { .active = true, .attached[CONNECTOR_DISPLAY] = true },
	};
	uint64_t *primary = commit.state.planes[CARD_PRIMARY];
	struct card_object *fb;
	int err = create_console_fb(card, mode, &fb);

	if (err)
		return err;
	err = card_blob_create(card, NULL, mode, sizeof(*mode), &commit.state.mode);
	if (err)
		return err;
	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		for (uint32_t id = 0; id < N_PLANE_PROPERTIES; id++)
			commit.state.planes[plane][id] = kms_properties[id].initial;
	}
	card_commit_set_fb(&commit, CARD_PRIMARY, fb);
	primary[PROP_CRTC_W] = mode->hdisplay;
	primary[PROP_CRTC_H] = mode->vdisplay;
	primary[PROP_SRC_W] = (uint64_t)mode->hdisplay * KMS_PIXEL;
	primary[PROP_SRC_H] = (uint64_t)mode->vdisplay * KMS_PIXEL;
	card->console = commit.state;
	card_state_assign(card, &card->state, &card->console);
	return 0;
}

/* Fills in the linear ramp that GETGAMMA returns until a program calls SETGAMMA. */
static void init_legacy_gamma(struct card *card)
{
	for (size_t channel = 0; channel < ARRAY_SIZE(card->legacy_gamma); channel++) {
		for (uint32_t i = 0; i < KMS_GAMMA_SIZE; i++)
			card->legacy_gamma[channel][i] =
				(uint16_t)(i * UINT16_MAX / (KMS_GAMMA_SIZE - 1));
	}
}

bool drm_backend_create(struct screen *screen)
{
	struct card *card = calloc(1, sizeof(*card));

	if (!card)
		return false;

	const struct node nodes[ARRAY_SIZE(card->nodes)] = {
		{ .path = "/dev/dri/card0", .kind = NODE_DRM, .major = 226, .ops = &card_ops },
		{ .path = "/sys/kernel/debug/dri/0/state",
		  .kind = NODE_TEXT,
		  .ops = &card_state_ops },
		{ .path = "/sys/kernel/debug/dri/0/crtc-0/crc/control",
		  .kind = NODE_CONTROL,
		  .ops = &card_crc_control_ops },
		{ .path = "/sys/kernel/debug/dri/0/crtc-0/crc/data",
		  .kind = NODE_LINES,
		  .ops = &card_crc_data_ops },
	};

	for (size_t i = 0; i < ARRAY_SIZE(nodes); i++) {
		card->nodes[i] = nodes[i];
		card->nodes[i].context = card;
	}
	card->backend = (struct backend){
		.nodes = card->nodes,
		.n_nodes = ARRAY_SIZE(nodes),
		.vblank = card_vblank,
		.urgency = card_urgency,
		.capture = capture,
		.hotplug = hotplug,
		.destroy = destroy,
	};
	card->screen = screen;
	card->checker = screen->pool.checker;
	card->product = card->checker->state.config.product;
	card->crc_auto = true;
	init_legacy_gamma(card);
	screen->backend = &card->backend;
	if (card_create_format_blobs(card) != 0)
		return false;
	if (card_update_edid_blob(card) != 0)
		return false;
	if (create_console(card) != 0)
		return false;
	card_show_console(card);
	return true;
}
