/* Cases on the DRM file itself: versions, capabilities, DRM master, and unusual ioctl numbers. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/legacy.h"
#include "tests/conformance/drmdiff/property.h"

static void print_version(void)
{
	char name[64] = "", date[64] = "", description[64] = "";
	/* The buffer for the driver's name is too short, to show that VERSION truncates it. */
	struct drm_version version = {
		.name_len = 4,
		.name = name,
		.date_len = sizeof(date) - 1,
		.date = date,
		.desc_len = sizeof(description) - 1,
		.desc = description,
	};

	PROBE(VERSION, &version, "");
	printf("  %d.%d.%d %s(%zu) %s %s\n", version.version_major, version.version_minor,
	       version.version_patchlevel, name, (size_t)version.name_len, date, description);
}

static void probe_client_cap(uint32_t capability, uint32_t value)
{
	print_result(set_client_cap(capability, value), "SET_CLIENT_CAP %u=%u", capability, value);
}

static void case_caps(void)
{
	static const uint32_t values[] = { 0, 3, 2, 1 };

	print_version();
	for (uint32_t capability = 0; capability < 0x18; capability++) {
		struct drm_get_cap cap = { .capability = capability, .value = 5 };

		if (PROBE(GET_CAP, &cap, format_text("%#x", capability)) == 0)
			printf("  %llu\n", cap.value);
	}

	open_legacy_client();
	for (int capability = 7; capability >= 0; capability--) {
		for (size_t i = 0; i < ARRAY_SIZE(values); i++)
			probe_client_cap(capability, values[i]);
	}
	print_result(set_client_cap(DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1),
		     "SET_CLIENT_CAP write-back, once atomic");
}

static const char *version_text(const struct drm_set_version *version)
{
	return format_text("%d.%d %d.%d", version->drm_di_major, version->drm_di_minor,
			   version->drm_dd_major, version->drm_dd_minor);
}

static void case_versions(void)
{
	/*
	 * Each SET_VERSION request has an interface version and a driver version; -1 leaves one
	 * out.
	 */
	static const struct drm_set_version requests[] = {
		{ -1, -1, -1, -1 }, { 1, 0, -1, -1 }, { 1, 5, -1, -1 }, { 2, 0, -1, -1 },
		{ -1, -1, 1, 1 },   { -1, -1, 1, 0 }, { 1, 4, -1, -1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		struct drm_set_version version = requests[i];
		struct drm_unique unique = { 0 };

		PROBE(SET_VERSION, &version, version_text(&requests[i]));
		card_ioctl(DRM_IOCTL_GET_UNIQUE, &unique);
		printf("  %s unique=%d\n", version_text(&version), unique.unique_len > 0);
	}
}

/* Prints how many objects and properties the client's capabilities let it see. */
static void print_visible_counts(void)
{
	struct drm_mode_card_res resources = { 0 };
	struct drm_mode_get_plane_res planes = { 0 };

	card_ioctl(DRM_IOCTL_MODE_GETRESOURCES, &resources);
	card_ioctl(DRM_IOCTL_MODE_GETPLANERESOURCES, &planes);

	const uint32_t on_writeback = list_properties(card.writeback).count;
	const uint32_t on_hdmi = list_properties(card.hdmi).count;
	const uint32_t on_plane = list_properties(card.planes[0]).count;
	const uint32_t on_crtc = list_properties(card.crtc).count;

	printf("  connectors=%u encoders=%u planes=%u; properties: crtc=%u plane=%u hdmi=%u "
	       "wb=%u\n",
	       resources.count_connectors, resources.count_encoders, planes.count_planes, on_crtc,
	       on_plane, on_hdmi, on_writeback);
}

static void case_client_caps(void)
{
	static const struct {
		uint32_t capability, value;
	} steps[] = {
		{ DRM_CLIENT_CAP_UNIVERSAL_PLANES, 1 },
		{ DRM_CLIENT_CAP_ATOMIC, 1 },
		{ DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1 },
		{ DRM_CLIENT_CAP_UNIVERSAL_PLANES, 0 },
		{ DRM_CLIENT_CAP_ATOMIC, 0 },
		{ DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 0 },
		{ DRM_CLIENT_CAP_ATOMIC, 2 },
		{ DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 0 },
	};

	open_legacy_client();
	print_visible_counts();
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		probe_client_cap(steps[i].capability, steps[i].value);
		print_visible_counts();
	}
}

/* Makes a harmless atomic commit, which succeeds only if the client is the DRM master. */
static void probe_is_master(void)
{
	commit_property(TEST_ONLY, card.crtc, "ACTIVE", 1);
}

/* Tries ioctls that need DRM master and ioctls that do not, with arguments that change nothing. */
static void probe_privileges(void)
{
	PROBE(AUTH_MAGIC, &(struct drm_auth){ 0 }, "0");
	probe_is_master();
	set_property(card.planes[1], "alpha", 0xffff);
	set_plane(1, 0, unscaled(0, 0, 0, 0));
	enable_crtc(BAD_ID, &vga_mode);
	page_flip(BAD_ID);
	set_gamma(1, 0, 0);
	PROBE(MODE_CURSOR, &(struct drm_mode_cursor){ 0 }, "");
	PROBE(MODE_DIRTYFB, &(struct drm_mode_fb_dirty_cmd){ .fb_id = BAD_ID }, "");
	PROBE(MODE_CREATE_DUMB,
	      &(struct drm_mode_create_dumb){ .height = 8, .width = 8, .bpp = 32 }, "");
	PROBE(MODE_LIST_LESSEES, &(struct drm_mode_list_lessees){ 0 }, "");
	PROBE(CRTC_GET_SEQUENCE, &(struct drm_crtc_get_sequence){ .crtc_id = card.crtc }, "");

	const uint32_t blob = create_blob("x", 1);
	const uint32_t fb = create_fb("own", 8, 8, XR24);

	printf("  own fb and blob: %d %d\n", fb != 0, blob != 0);
}

static void switch_to_client(const char *label, int fd)
{
	card.fd = fd;
	puts(label);
}

static void case_master(void)
{
	const int first = card.fd;
	const int second = open_atomic_client();

	switch_to_client("second", second);
	probe_privileges();
	PROBE(SET_MASTER, NULL, "");
	PROBE(DROP_MASTER, NULL, "");

	switch_to_client("first", first);
	probe_privileges();
	PROBE(SET_MASTER, NULL, "");
	PROBE(DROP_MASTER, NULL, "");
	PROBE(DROP_MASTER, NULL, "");
	probe_privileges();

	switch_to_client("second", second);
	probe_is_master();
	PROBE(SET_MASTER, NULL, "");
	probe_privileges();

	switch_to_client("first", first);
	PROBE(SET_MASTER, NULL, "");
	close(second);
	puts("second closes");
	probe_is_master();
	PROBE(SET_MASTER, NULL, "");
	probe_is_master();
	PROBE(DROP_MASTER, NULL, "");

	switch_to_client("third", open_atomic_client());
	probe_is_master();

	switch_to_client("its dup", dup(card.fd));
	PROBE(DROP_MASTER, NULL, "");
}

static void probe_same_magic(const struct drm_auth *earlier)
{
	struct drm_auth auth = { 0 };

	PROBE(GET_MAGIC, &auth, "");
	printf("  same=%d\n", auth.magic == earlier->magic);
}

static void case_magic(void)
{
	const int master = card.fd;
	const int client = open_legacy_client();
	struct drm_auth auth = { 0 };

	PROBE(GET_MAGIC, &auth, "");
	probe_same_magic(&auth);
	PROBE(AUTH_MAGIC, &auth, "by itself");

	card.fd = master;
	PROBE(AUTH_MAGIC, &auth, "by the master");
	PROBE(AUTH_MAGIC, &auth, "again");
	PROBE(AUTH_MAGIC, &(struct drm_auth){ .magic = BAD_ID }, "unknown");

	card.fd = client;
	probe_same_magic(&auth);
	for (int i = 0; i < 2; i++) {
		struct drm_client info = { .idx = i };

		if (PROBE(GET_CLIENT, &info, format_text("%d", i)) == 0)
			printf("  auth=%d own pid=%d uid=%lu\n", info.auth,
			       (pid_t)info.pid == getpid(), info.uid);
	}
}

/*
 * Sends ioctls with the wrong argument size, a NULL argument, or a number that DRM does not have.
 */
static void case_odd_ioctls(void)
{
	static const uint32_t unknown_numbers[] = { 0x40, 0x9f, 0xd0, 0xff };
	const uint32_t get_cap = _IOC_NR(DRM_IOCTL_GET_CAP);
	uint64_t arg[32] = { DRM_CAP_DUMB_BUFFER };

	print_result(card_ioctl(DRM_IOWR(get_cap, uint64_t[8]), arg), "GET_CAP, longer");
	printf("  %" PRIu64 "\n", arg[1]);
	arg[1] = 5;
	print_result(card_ioctl(DRM_IOWR(get_cap, uint64_t), arg), "GET_CAP, shorter");
	printf("  %" PRIu64 "\n", arg[1]);
	PROBE(GET_CAP, NULL, "NULL");

	for (size_t i = 0; i < ARRAY_SIZE(unknown_numbers); i++) {
		const uint32_t number = unknown_numbers[i];

		print_result(card_ioctl(DRM_IOWR(number, uint64_t), arg), "ioctl %#x", number);
	}
	print_result(card_ioctl(_IOWR('x', 0, uint64_t), arg), "another type");

	const ssize_t n_written = write(card.fd, arg, 1);

	print_result(n_written < 0 ? errno : 0, "write");
}

/* Sends zeroed arguments to obsolete ioctls and to the sync object ioctls, which mali-dp lacks. */
static void case_rare_ioctls(void)
{
	static const uint32_t numbers[] = { 0x03, 0x06, 0x08, 0x10, 0xa8, 0xa9, 0xbf, 0xc0, 0xc1,
					    0xc2, 0xc3, 0xc4, 0xc5, 0xca, 0xcb, 0xcc, 0xcd };
	const off_t offset = lseek(card.fd, 0, SEEK_SET);

	print_result(offset < 0 ? errno : 0, "lseek");
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		uint64_t arg[16] = { 0 };

		print_result(card_ioctl(DRM_IOWR(numbers[i], arg), arg), "ioctl %#x", numbers[i]);
	}
}

const struct transcript_case file_cases[] = {
	CASE(caps),  CASE(versions),   CASE(client_caps), CASE(master),
	CASE(magic), CASE(odd_ioctls), CASE(rare_ioctls), { 0 },
};
