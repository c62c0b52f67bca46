/* The card's life, and that of its files. */
#include "run/drm/card.h"

#include <errno.h>
#include <stdlib.h>

#include "driver/device.h"
#include "run/drm/drm.h"

static bool is_console(const struct card *card, const struct card_state *now)
{
	const struct card_state *start = &card->console;

	return memcmp(now->planes, start->planes, sizeof(now->planes)) == 0 &&
	       now->mode == start->mode && now->active && !now->ctm && !now->gamma_lut &&
	       !now->vrr && now->attached[CONNECTOR_DISPLAY] && !now->attached[CONNECTOR_WRITEBACK];
}

/* Each program finds the console, as on a board. One that only opens the card again does not. */
static void restore_console(struct card *card)
{
	struct card_commit commit = card_commit_begin(card, 0);

	commit.state = card->console;
	commit.touches_crtc = true;
	card_queue(card, NULL, NULL, &commit);
}

static int open_file(const struct node *node, struct connection *connection, void **opened)
{
	struct card *card = node->context;
	struct card_file *file = calloc(1, sizeof(*file));

	if (!file)
		return -ENOMEM;
	if (!card->files && connection->pid != card->last_pid && !is_console(card, &card->state))
		restore_console(card);
	file->card = card;
	file->connection = connection;
	file->next = card->files;

	card->files = file;
	if (card->master)
		file->realm = card->master->realm;
	else
		card_make_master(file);
	*opened = file;
	return 0;
}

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
	card->last_pid = file->connection->pid;
	if (card->master == file)
		card->master = NULL;
	for (uint32_t i = 0; i < card->n_flips; i++) {
		if (card->flips[i].file == file)
			card->flips[i].file = NULL;
	}
	card_forget_waiters(file);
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

	*shows_console = is_console(card, &card->shown);
	return card_capture(card, &card->shown, card->shown.active);
}

static int hotplug(struct backend *backend)
{
	return card_update_edid_blob((struct card *)backend);
}

static void destroy(struct backend *backend)
{
	struct card *card = (struct card *)backend;

	card_flips_finish(card);
	for (size_t i = 0; i < CARD_MAX_OBJECTS; i++) {
		if (card->objects[i]) {
			card->objects[i]->refcount = 1;
			card_object_unref(card, card->objects[i]);
		}
	}
	free(card);
}

static int create_console(struct card *card)
{
	const struct drm_mode_modeinfo *mode = &card->screen->monitor.modes[0];
	struct kms_fb layout = {
		.w = mode->hdisplay,
		.h = mode->vdisplay,
		.fourcc = DRM_FORMAT_XRGB8888,
		.pitches = { (uint32_t)align_up(4ULL * mode->hdisplay,
						card->product->rotated_pitch_align) },
	};
	struct card_commit commit = { .state = { .active = true,
						 .attached[CONNECTOR_DISPLAY] = true } };
	struct bo *bos[KMS_FB_SLOTS] = { 0 };
	struct card_object *fb = NULL;
	int err = bo_create(&card->screen->pool, (uint64_t)layout.pitches[0] * layout.h, bos);

	if (!err) {
		layout.handles[0] = bos[0]->handle;
		err = card_fb_create(card, NULL, &layout, bos, &fb);
		bo_unref(bos[0]);
	}
	if (err || card_blob_create(card, NULL, mode, sizeof(*mode), &commit.state.mode))
		return -ENOMEM;
	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		for (uint32_t id = 0; id < N_PLANE_PROPERTIES; id++)
			commit.state.planes[plane][id] = kms_properties[id].initial;
	}
	card_commit_show_fb(&commit, 0, fb);
	commit.state.planes[0][PROP_CRTC_W] = layout.w;
	commit.state.planes[0][PROP_CRTC_H] = layout.h;
	commit.state.planes[0][PROP_SRC_W] = (uint64_t)layout.w * KMS_PIXEL;
	commit.state.planes[0][PROP_SRC_H] = (uint64_t)layout.h * KMS_PIXEL;
	card->console = commit.state;
	card_state_assign(card, &card->state, &card->console);
	return 0;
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
	for (uint32_t i = 0; i < 3 * KMS_GAMMA_SIZE; i++)
		card->legacy_gamma[i / KMS_GAMMA_SIZE][i % KMS_GAMMA_SIZE] =
			(uint16_t)(i % KMS_GAMMA_SIZE * UINT16_MAX / (KMS_GAMMA_SIZE - 1));
	screen->backend = &card->backend;
	if (card_create_format_blobs(card) != 0)
		return false;
	if (card_update_edid_blob(card) != 0)
		return false;
	if (create_console(card) != 0)
		return false;
	card_flips_start(card);
	return true;
}
