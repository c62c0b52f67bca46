/*
 * The DRM ioctl table, and the ioctls that need no KMS state, such as those for the version and the
 * capabilities. To add an ioctl, declare its handler in card.h and give it a row in the table.
 */
#include <errno.h>

#include "run/drm/card.h"

/* Writes as much of a string as fits in the program's buffer, and sets `*length` to its length. */
static void write_string(struct call *call, const char *address, __kernel_size_t *length,
			 const char *text)
{
	if (address)
		call_write(call, (uintptr_t)address, text, MIN(*length, strlen(text)));
	*length = strlen(text);
}

static int card_version_ioctl(struct card_file *file UNUSED, struct call *call, void *arg)
{
	struct drm_version *version = arg;

	version->version_major = 1;
	version->version_minor = version->version_patchlevel = 0;
	write_string(call, version->name, &version->name_len, KMS_DRIVER_NAME);
	write_string(call, version->date, &version->date_len, "20160106");
	write_string(call, version->desc, &version->desc_len, "ARM Mali Display Processor driver");
	return 0;
}

static int card_get_unique_ioctl(struct card_file *file UNUSED, struct call *call UNUSED, void *arg)
{
	struct drm_unique *unique = arg;

	unique->unique_len = 0;
	return 0;
}

/* A major version of -1 in SET_VERSION means that the program only wants to read the version. */
static bool version_is_supported(int major, int minor, int newest_minor)
{
	return major == -1 || (major == 1 && minor >= 0 && minor <= newest_minor);
}

static int card_set_version_ioctl(struct card_file *file UNUSED, struct call *call UNUSED,
				  void *arg)
{
	struct drm_set_version *version = arg;
	const bool supported =
		version_is_supported(version->drm_di_major, version->drm_di_minor, 4) &&
		version_is_supported(version->drm_dd_major, version->drm_dd_minor, 0);

	*version =
		(struct drm_set_version){ .drm_di_major = 1, .drm_di_minor = 4, .drm_dd_major = 1 };
	return supported ? 0 : -EINVAL;
}

/* Every program counts as authenticated, as a program that root runs does on real hardware. */
static int card_get_client_ioctl(struct card_file *file UNUSED, struct call *call, void *arg)
{
	enum {
		NOBODY = 65534
	};
	struct drm_client *client = arg;

	if (client->idx != 0)
		return -EINVAL;
	*client = (struct drm_client){ .auth = 1, .pid = call->pid, .uid = NOBODY };
	return 0;
}

static int card_get_cap_ioctl(struct card_file *file UNUSED, struct call *call UNUSED, void *arg)
{
	static const struct drm_get_cap caps[] = {
		{ DRM_CAP_DUMB_BUFFER, 1 },
		{ DRM_CAP_VBLANK_HIGH_CRTC, 1 },
		{ DRM_CAP_DUMB_PREFERRED_DEPTH, 0 },
		{ DRM_CAP_DUMB_PREFER_SHADOW, 0 },
		{ DRM_CAP_PRIME, DRM_PRIME_CAP_IMPORT | DRM_PRIME_CAP_EXPORT },
		{ DRM_CAP_TIMESTAMP_MONOTONIC, 1 },
		{ DRM_CAP_ASYNC_PAGE_FLIP, 0 },
		{ DRM_CAP_CURSOR_WIDTH, 64 },
		{ DRM_CAP_CURSOR_HEIGHT, 64 },
		{ DRM_CAP_ADDFB2_MODIFIERS, 1 },
		{ DRM_CAP_PAGE_FLIP_TARGET, 0 },
		{ DRM_CAP_CRTC_IN_VBLANK_EVENT, 1 },
		{ DRM_CAP_SYNCOBJ, 0 },
		{ DRM_CAP_SYNCOBJ_TIMELINE, 0 },
	};
	struct drm_get_cap *cap = arg;

	cap->value = 0;
	for (size_t i = 0; i < ARRAY_SIZE(caps); i++) {
		if (caps[i].capability == cap->capability) {
			cap->value = caps[i].value;
			return 0;
		}
	}
	return -EINVAL;
}

static int card_set_client_cap_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	const struct drm_set_client_cap *cap = arg;

	if (cap->value > (cap->capability == DRM_CLIENT_CAP_ATOMIC ? 2 : 1))
		return -EINVAL;
	switch (cap->capability) {
	case DRM_CLIENT_CAP_STEREO_3D:
	case DRM_CLIENT_CAP_ASPECT_RATIO:
		/*
		 * No mode of the connector is stereo or has an aspect ratio, so these client
		 * capabilities change nothing.
		 */
		return 0;
	case DRM_CLIENT_CAP_UNIVERSAL_PLANES:
		file->universal_planes = cap->value;
		return 0;
	case DRM_CLIENT_CAP_ATOMIC:
		file->atomic = file->universal_planes = cap->value;
		return 0;
	case DRM_CLIENT_CAP_WRITEBACK_CONNECTORS:
		if (!file->atomic)
			return -EINVAL;
		file->writeback_connectors = cap->value;
		return 0;
	default:
		return -EINVAL;
	}
}

static int card_mode_list_lessees_ioctl(struct card_file *file UNUSED, struct call *call UNUSED,
					void *arg)
{
	struct drm_mode_list_lessees *lessees = arg;

	if (lessees->pad)
		return -EINVAL;
	lessees->count_lessees = 0;
	return 0;
}

/* GET_STATS returns a struct of zeros, and card_ioctl() has already zeroed the struct. */
static int card_get_stats_ioctl(struct card_file *file UNUSED, struct call *call UNUSED,
				void *arg UNUSED)
{
	return 0;
}

static int card_unsupported_ioctl(struct card_file *file UNUSED, struct call *call UNUSED,
				  void *arg UNUSED)
{
	return -EOPNOTSUPP;
}

struct card_ioctl_desc {
	uint32_t request;
	bool master_only;
	card_ioctl_handler *handler;
};

// clang-format off
#define ANYONE(name, handler) [_IOC_NR(DRM_IOCTL_##name)] = { DRM_IOCTL_##name, false, (handler) }
#define MASTER(name, handler) [_IOC_NR(DRM_IOCTL_##name)] = { DRM_IOCTL_##name, true, (handler) }
// clang-format on

/* The DRM ioctls by number. Only the DRM master may use a MASTER ioctl; others get EACCES. */
static const struct card_ioctl_desc ioctls[1 << _IOC_NRBITS] = {
	ANYONE(VERSION, card_version_ioctl),
	ANYONE(GET_UNIQUE, card_get_unique_ioctl),
	MASTER(SET_VERSION, card_set_version_ioctl),
	ANYONE(GET_CLIENT, card_get_client_ioctl),
	ANYONE(GET_STATS, card_get_stats_ioctl),
	ANYONE(GET_MAGIC, card_get_magic_ioctl),
	MASTER(AUTH_MAGIC, card_auth_magic_ioctl),
	ANYONE(SET_MASTER, card_set_master_ioctl),
	ANYONE(DROP_MASTER, card_drop_master_ioctl),
	ANYONE(GET_CAP, card_get_cap_ioctl),
	ANYONE(SET_CLIENT_CAP, card_set_client_cap_ioctl),

	ANYONE(MODE_CREATE_DUMB, card_mode_create_dumb_ioctl),
	ANYONE(MODE_MAP_DUMB, card_mode_map_dumb_ioctl),
	ANYONE(MODE_DESTROY_DUMB, card_gem_close_ioctl),
	ANYONE(GEM_CLOSE, card_gem_close_ioctl),
	ANYONE(PRIME_HANDLE_TO_FD, card_prime_handle_to_fd_ioctl),
	ANYONE(PRIME_FD_TO_HANDLE, card_prime_fd_to_handle_ioctl),

	ANYONE(MODE_ADDFB, card_mode_addfb_ioctl),
	ANYONE(MODE_ADDFB2, card_mode_addfb2_ioctl),
	ANYONE(MODE_RMFB, card_mode_rmfb_ioctl),
	ANYONE(MODE_GETFB, card_mode_getfb_ioctl),
	ANYONE(MODE_GETFB2, card_mode_getfb2_ioctl),
	MASTER(MODE_DIRTYFB, card_mode_dirtyfb_ioctl),

	ANYONE(MODE_GETRESOURCES, card_mode_getresources_ioctl),
	ANYONE(MODE_GETCRTC, card_mode_getcrtc_ioctl),
	ANYONE(MODE_GETENCODER, card_mode_getencoder_ioctl),
	ANYONE(MODE_GETCONNECTOR, card_mode_getconnector_ioctl),
	ANYONE(MODE_GETPLANERESOURCES, card_mode_getplaneresources_ioctl),
	ANYONE(MODE_GETPLANE, card_mode_getplane_ioctl),
	ANYONE(MODE_GETPROPERTY, card_mode_getproperty_ioctl),
	ANYONE(MODE_OBJ_GETPROPERTIES, card_mode_obj_getproperties_ioctl),
	ANYONE(MODE_GETPROPBLOB, card_mode_getpropblob_ioctl),
	ANYONE(MODE_CREATEPROPBLOB, card_mode_createpropblob_ioctl),
	ANYONE(MODE_DESTROYPROPBLOB, card_mode_destroypropblob_ioctl),

	MASTER(MODE_ATOMIC, card_mode_atomic_ioctl),
	MASTER(MODE_OBJ_SETPROPERTY, card_mode_obj_setproperty_ioctl),
	MASTER(MODE_SETPROPERTY, card_mode_setproperty_ioctl),
	MASTER(MODE_SETCRTC, card_mode_setcrtc_ioctl),
	MASTER(MODE_SETPLANE, card_mode_setplane_ioctl),
	MASTER(MODE_PAGE_FLIP, card_mode_page_flip_ioctl),
	ANYONE(MODE_GETGAMMA, card_mode_getgamma_ioctl),
	MASTER(MODE_SETGAMMA, card_mode_setgamma_ioctl),
	MASTER(MODE_CURSOR, card_mode_cursor_ioctl),
	MASTER(MODE_CURSOR2, card_mode_cursor_ioctl),

	ANYONE(WAIT_VBLANK, card_wait_vblank_ioctl),
	ANYONE(CRTC_GET_SEQUENCE, card_crtc_get_sequence_ioctl),
	ANYONE(CRTC_QUEUE_SEQUENCE, card_crtc_queue_sequence_ioctl),

	MASTER(MODE_LIST_LESSEES, card_mode_list_lessees_ioctl),
	MASTER(MODE_CREATE_LEASE, card_unsupported_ioctl),
	MASTER(MODE_GET_LEASE, card_unsupported_ioctl),
	MASTER(MODE_REVOKE_LEASE, card_unsupported_ioctl),
	ANYONE(SYNCOBJ_CREATE, card_unsupported_ioctl),
	ANYONE(SYNCOBJ_FD_TO_HANDLE, card_unsupported_ioctl),
};

/*
 * As in the kernel, only an ioctl's number selects its handler, and the program's struct may be
 * shorter or longer than the one in the DRM headers.
 */
int card_ioctl(void *opened, struct call *call)
{
	struct card_file *file = opened;
	const struct card_ioctl_desc *desc = &ioctls[_IOC_NR(call->request)];
	const uint32_t directions = _IOC_DIR(call->request & desc->request);
	const size_t size = MIN(_IOC_SIZE(call->request), CALL_ARG_BYTES);

	if (_IOC_TYPE(call->request) != DRM_IOCTL_BASE)
		return -ENOTTY;
	if (!desc->handler)
		return -EINVAL;
	/* An ioctl's handler sees a zeroed struct if the ioctl takes no input from the program. */
	if (!(directions & _IOC_WRITE))
		memset(&call->arg, 0, sizeof(call->arg));
	else if (size > 0 && !call->arg_readable)
		return -EFAULT;
	if (desc->master_only && !card_is_current_master(file))
		return -EACCES;

	const int result = desc->handler(file, call, &call->arg);

	if (result != CALL_AGAIN && (directions & _IOC_READ))
		call_write(call, call->argument, &call->arg, size);
	return result;
}
