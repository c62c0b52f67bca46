/*
 * The dynamic loader only warns of a library in LD_PRELOAD that it cannot load, and starts the
 * program anyway. The program would then find the machine's real devices, so malidp-sim first loads
 * the library itself as a check.
 */
#include "run/host/preload_library.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/file.h"
#include "io/text.h"
#include "run/host/preload_paths.h"
#include "run/host/private_directory.h"
#include "run/preload/wire.h"

/*
 * Looks for the preload library in the build directory, in an installation that may have moved,
 * beside malidp-sim's executable, and where it was configured to be installed.
 */
static char *find_library(struct error *error)
{
	static const char *const directories[] = { "run/preload", PRELOAD_FROM_BINDIR, ".",
						   PRELOAD_INSTALLED };
	char *self = realpath("/proc/self/exe", NULL), *found = NULL;
	const int length = self ? (int)(path_name(self) - self) : 0;

	for (size_t i = 0; i < ARRAY_SIZE(directories) && self && !found; i++) {
		char path[PATH_MAX];

		snprintf(path, sizeof(path), "%.*s%s/" PRELOAD_NAME,
			 *directories[i] == '/' ? 0 : length, self, directories[i]);
		if (access(path, R_OK) == 0)
			found = realpath(path, NULL);
	}
	if (!found)
		fail_with(error,
			  PRELOAD_NAME ": cannot find it, beside %s or in " PRELOAD_INSTALLED,
			  self ? self : "this program");
	free(self);
	return found;
}

/*
 * Returns whether an ELF file is too short for its section headers, which come last. dlopen() of a
 * truncated library would raise SIGBUS.
 */
static bool is_truncated(const char *path)
{
	ElfW(Ehdr) header;
	struct error ignored;
	uint64_t size;

	if (!file_size(path, &size, &ignored))
		return false;
	if (!file_read_part(path, 0, &header, sizeof(header), &ignored))
		return false;
	return memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
	       size < header.e_shoff + (uint64_t)header.e_shnum * header.e_shentsize;
}

/* Returns why the preload library cannot be used, or NULL if it can be. */
static const char *try_loading(const char *name)
{
	if (is_truncated(name))
		return "the file is cut short";

	void *library = dlopen(name, RTLD_NOW | RTLD_LOCAL);

	if (!library)
		return dlerror();

	const uint32_t *version = dlsym(library, WIRE_VERSION_SYMBOL);
	const bool matches = version && *version == WIRE_VERSION;

	dlclose(library);
	return matches ? NULL : "it does not belong to this release of malidp-sim";
}

static char *name_for_loader(const char *path, const char *root, struct error *error)
{
	const bool needs_link = strpbrk(path, LD_PRELOAD_SPECIALS) != NULL;
	char *name = needs_link ? text_format("%s/" PRELOAD_NAME, root) : strdup(path);

	if (!name) {
		fail_memory(error);
		return NULL;
	}
	if (!needs_link)
		return name;
	if (symlink(path, name) != 0) {
		fail_errno(error, path, "link to");
		free(name);
		return NULL;
	}
	return name;
}

char *preload_library_prepare(const char *root, struct error *error)
{
	if (getuid() != geteuid() || getgid() != getegid()) {
		fail_with(error, "the real and effective user or group differ, so the loader would "
				 "ignore LD_PRELOAD; the program was not started");
		return NULL;
	}

	char *path = find_library(error);

	if (!path)
		return NULL;

	char *name = name_for_loader(path, root, error);
	const char *problem = NULL;

	if (name)
		problem = try_loading(name);
	if (problem) {
		fail_with(error, "%s: cannot be preloaded, so the program was not started: %s",
			  path, problem);
		free(name);
		name = NULL;
	}
	free(path);
	return name;
}
