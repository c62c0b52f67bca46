/* Builds the program's environment: what the preload library needs, and not the desktop's. */
#include "run/host/environment.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/text.h"
#include "run/host/desktop.h"
#include "run/host/preload_library.h"
#include "run/host/tree.h"
#include "run/preload/wire.h"

enum {
	MAX_ADDED = 16
};

struct variables {
	char **list;
	size_t count;
	bool failed;
};

static void describe(char *text, size_t size, const char *root, const struct node *node,
		     enum wire_file_kind kind)
{
	char path[PATH_MAX];
	struct stat status = { 0 };

	snprintf(path, sizeof(path), "%s%s", root, node->path);
	stat(path, &status);
	text_append(text, size, "%d %u %u %ju %ju %s;", kind, node->major, node->minor,
		    (uintmax_t)status.st_dev, (uintmax_t)status.st_ino, node->path);
}

static void describe_all(char *text, size_t size, const char *root,
			 const struct host_options *options)
{
	static const enum wire_file_kind kinds[] = {
		[NODE_DRM] = WIRE_DRM,	 [NODE_STREAM] = WIRE_STREAM,	[NODE_LINES] = WIRE_LINES,
		[NODE_TEXT] = WIRE_TEXT, [NODE_CONTROL] = WIRE_CONTROL,
	};

	for (size_t i = 0; i < options->n_nodes; i++)
		describe(text, size, root, &options->nodes[i], kinds[options->nodes[i].kind]);
	describe(text, size, root, &(struct node){ .path = TREE_DEBUGFS }, WIRE_MOUNT);
}

static bool is_named(const char *variable, const char *name)
{
	const size_t length = strlen(name);

	return !strncmp(variable, name, length) && variable[length] == '=';
}

static bool is_dropped(const char *variable)
{
	static const char *const names[] = {
		"DISPLAY",	    "WAYLAND_DISPLAY",	 "WAYLAND_SOCKET",
		"LD_PRELOAD",	    "ASAN_OPTIONS",	 "DBUS_SYSTEM_BUS_ADDRESS",
		WIRE_ROOT_VARIABLE, WIRE_FILES_VARIABLE, WIRE_DESKTOP_VARIABLE,
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (is_named(variable, names[i]))
			return true;
	return is_named(variable, "XDG_RUNTIME_DIR") && !strchr(variable, '=')[1];
}

static void add(struct variables *variables, char *variable)
{
	if (variable)
		variables->list[variables->count++] = variable;
	else
		variables->failed = true;
}

static void add_default(struct variables *variables, const char *name, const char *value)
{
	for (size_t i = 0; i < variables->count; i++)
		if (is_named(variables->list[i], name))
			return;
	add(variables, text_format("%s=%s", name, value));
}

/* Joins two lists with a colon. Either may be NULL or empty. */
static void add_list(struct variables *variables, const char *name, const char *first,
		     const char *second)
{
	first = first ? first : "";
	second = second ? second : "";
	add(variables, text_format("%s=%s%s%s", name, first, *first && *second ? ":" : "", second));
}

char **environment_create(const char *root, const struct host_options *options, struct error *error)
{
	char *preload = preload_library_prepare(root, error);
	char sockets[WIRE_MAX_DESKTOP_SOCKETS * 64];
	char files[WIRE_MAX_FILES * 192] = "", runtime[PATH_MAX];
	size_t count = 0;

	if (!preload)
		return NULL;
	while (environ && environ[count])
		count++;

	struct variables variables = { .list = calloc(count + MAX_ADDED, sizeof(char *)) };

	if (variables.list) {
		for (size_t i = 0; i < count; i++)
			if (!is_dropped(environ[i]))
				add(&variables, strdup(environ[i]));
		describe_all(files, sizeof(files), root, options);
		snprintf(runtime, sizeof(runtime), "%s" TREE_RUNTIME_FOLDER, root);
		add_default(&variables, WIRE_ROOT_VARIABLE, root);
		add_default(&variables, WIRE_FILES_VARIABLE, files);
		desktop_list_sockets(sockets, sizeof(sockets));
		add_default(&variables, WIRE_DESKTOP_VARIABLE, sockets);
		add(&variables, text_format("DBUS_SYSTEM_BUS_ADDRESS=unix:path=/dev/null/none"));
		add_default(&variables, "XDG_RUNTIME_DIR", runtime);
		add_default(&variables, "LIBSEAT_BACKEND", "builtin");
		add_default(&variables, "SEATD_VTBOUND", "0");
		add_default(&variables, "WLR_LIBINPUT_NO_DEVICES", "1");
		add_default(&variables, "WLR_RENDERER", "pixman");
		/* The user's libraries see calls before we do, and the user's options win. */
		add_list(&variables, "LD_PRELOAD", getenv("LD_PRELOAD"), preload);
		add_list(&variables, "ASAN_OPTIONS", "verify_asan_link_order=0",
			 getenv("ASAN_OPTIONS"));
	}
	free(preload);
	if (variables.list && !variables.failed)
		return variables.list;
	environment_destroy(variables.list);
	fail_memory(error);
	return NULL;
}

void environment_destroy(char **environment)
{
	for (size_t i = 0; environment && environment[i]; i++)
		free(environment[i]);
	free(environment);
}
