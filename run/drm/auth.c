/* The DRM master, which alone may change the KMS state, and authentication by magic tokens. */
#include <errno.h>
#include <stdlib.h>

#include "run/drm/card.h"

/*
 * A file creates a DRM master when it first becomes master, and the files that are opened while
 * that master is current share it. A master can authenticate only the files that share it.
 */
struct drm_master {
	uint32_t refcount;
};

static void master_unref(struct drm_master *master)
{
	if (master && --master->refcount == 0)
		free(master);
}

/* Gives a file a new DRM master of its own, and makes that master current. */
static int set_new_master(struct card_file *file)
{
	struct drm_master *master = malloc(sizeof(*master));

	if (!master)
		return -ENOMEM;
	master->refcount = 1;
	master_unref(file->master);
	file->master = master;
	file->is_master = true;
	file->card->master = master;
	return 0;
}

bool card_is_current_master(const struct card_file *file)
{
	return file->is_master && file->master == file->card->master;
}

int card_master_open(struct card_file *file)
{
	if (!file->card->master)
		return set_new_master(file);
	file->master = file->card->master;
	file->master->refcount++;
	return 0;
}

void card_master_release(struct card_file *file)
{
	if (card_is_current_master(file))
		file->card->master = NULL;
	master_unref(file->master);
}

int card_get_magic_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_auth *auth = arg;

	if (!file->magic)
		file->magic = ++file->card->last_magic;
	auth->magic = file->magic;
	return 0;
}

int card_auth_magic_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	const struct drm_auth *auth = arg;

	if (auth->magic == 0)
		return -EINVAL;
	for (struct card_file *other = file->card->files; other; other = other->next) {
		if (other->master == file->master && other->magic == auth->magic &&
		    !other->magic_used) {
			other->magic_used = true;
			return 0;
		}
	}
	return -EINVAL;
}

/* Any program may become master of a card that has no master, as root can on real hardware. */
int card_set_master_ioctl(struct card_file *file, struct call *call UNUSED, void *arg UNUSED)
{
	if (card_is_current_master(file))
		return 0;
	if (file->card->master)
		return -EBUSY;
	if (!file->is_master)
		return set_new_master(file);
	file->card->master = file->master;
	return 0;
}

int card_drop_master_ioctl(struct card_file *file, struct call *call UNUSED, void *arg UNUSED)
{
	if (!card_is_current_master(file))
		return -EINVAL;
	file->card->master = NULL;
	return 0;
}
