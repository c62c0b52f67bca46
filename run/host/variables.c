#include "run/host/variables.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/text.h"
#include "run/host/desktop.h"
#include "run/host/fake_tree.h"
#include "run/host/preload_library.h"
#include "run/preload/wire.h"

static void describe_node(char *text, size_t size, const char *root, const struct node *node,
			  enum wire_file_kind kind)
{
	char path[PATH_MAX];
	struct stat status = { 0 };

	snprintf(path, sizeof(path), "%s%s", root, node->path);
	stat(path, &status);
	text_append(text, size, "%d %u %u %ju %ju %s;", kind, node->major, node->minor,
		    (uintmax_t)status.st_dev, (uintmax_t)status.st_ino, node->path);
}

/*
 * Sets the environment variables from which the preload library reads its settings. wire.h has
 * their formats.
 */
static bool set_preload_config(struct environment *environment, const char *root,
			       const struct host_options *options, struct error *error)
{
	static const enum wire_file_kind kinds[] = {
		[NODE_DRM] = WIRE_DRM,	 [NODE_STREAM] = WIRE_STREAM,	[NODE_LINES] = WIRE_LINES,
		[NODE_TEXT] = WIRE_TEXT, [NODE_CONTROL] = WIRE_CONTROL,
	};
	char nodes[WIRE_MAX_FILES * 192] = "", sockets[WIRE_MAX_DESKTOP_SOCKETS * 64];

	for (size_t i = 0; i < options->n_nodes; i++)
		describe_node(nodes, sizeof(nodes), root, &options->nodes[i],
			      kinds[options->nodes[i].kind]);
	describe_node(nodes, sizeof(nodes), root, &(struct node){ .path = FAKE_DEBUGFS },
		      WIRE_MOUNT);
	desktop_list_sockets(sockets, sizeof(sockets));

	if (!environment_set(environment, WIRE_ROOT_VARIABLE, root, error))
		return false;
	if (!environment_set(environment, WIRE_FILES_VARIABLE, nodes, error))
		return false;
	return environment_set(environment, WIRE_DESKTOP_VARIABLE, sockets, error);
}

static bool hide_desktop(struct environment *environment, struct error *error)
{
	environment_unset(environment, "DISPLAY");
	environment_unset(environment, "WAYLAND_DISPLAY");
	environment_unset(environment, "WAYLAND_SOCKET");
	return environment_set(environment, "DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/dev/null/none",
			       error);
}

/* Sets what a compositor needs to start with no seat, input or GPU, unless the user has set it. */
static bool set_defaults(struct environment *environment, const char *root, struct error *error)
{
	const char *user_runtime = environment_get(environment, "XDG_RUNTIME_DIR");
	char runtime[PATH_MAX];
	const struct {
		const char *name, *value;
	} defaults[] = {
		{ "XDG_RUNTIME_DIR", runtime }, { "LIBSEAT_BACKEND", "builtin" },
		{ "SEATD_VTBOUND", "0" },	{ "WLR_LIBINPUT_NO_DEVICES", "1" },
		{ "WLR_RENDERER", "pixman" },
	};

	snprintf(runtime, sizeof(runtime), "%s" FAKE_RUNTIME_DIRECTORY, root);
	if (user_runtime && !*user_runtime)
		environment_unset(environment, "XDG_RUNTIME_DIR");
	for (size_t i = 0; i < ARRAY_SIZE(defaults); i++) {
		if (environment_get(environment, defaults[i].name))
			continue;
		if (!environment_set(environment, defaults[i].name, defaults[i].value, error))
			return false;
	}
	return true;
}

/* Sets an environment variable to two lists joined by a colon. Either list may be NULL or empty. */
static bool set_joined(struct environment *environment, const char *name, const char *first,
		       const char *second, struct error *error)
{
	first = first ? first : "";
	second = second ? second : "";

	char *value = text_format("%s%s%s", first, *first && *second ? ":" : "", second);

	if (!value)
		return fail_memory(error);

	const bool ok = environment_set(environment, name, value, error);

	free(value);
	return ok;
}

static bool add_preload_library(struct environment *environment, const char *root,
				struct error *error)
{
	char *library = preload_library_prepare(root, error);

	if (!library)
		return false;

	/* The user's own preloaded libraries come first, so they see the program's calls first. */
	const bool ok = set_joined(environment, "LD_PRELOAD", getenv("LD_PRELOAD"), library, error);

	free(library);
	if (!ok)
		return false;
	/*
	 * ASan rejects a preloaded library by default. The user's options come last, so they win.
	 */
	return set_joined(environment, "ASAN_OPTIONS", "verify_asan_link_order=0",
			  getenv("ASAN_OPTIONS"), error);
}

bool host_fill_environment(struct environment *environment, const char *root,
			   const struct host_options *options, struct error *error)
{
	if (!environment_import(environment, environ, error))
		return false;
	if (!set_preload_config(environment, root, options, error))
		return false;
	if (!hide_desktop(environment, error))
		return false;
	if (!set_defaults(environment, root, error))
		return false;
	return add_preload_library(environment, root, error);
}
