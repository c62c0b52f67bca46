/*
 * Finds every function that the hooks call on to, once, while the process still has one thread.
 * dlsym() takes the loader's lock and frees the text of dlerror(), so a hook cannot call it. The
 * library is linked with `-z initfirst`, so that this happens before any other library's
 * constructor can call a hook or dlopen().
 */
#include <dlfcn.h>
#include <unistd.h>

#include "run/preload/preload.h"

HOOK const uint32_t malidp_sim_wire_version = WIRE_VERSION;

/* The linker defines these two around the section that NEXT() adds to. */
/* NOLINTBEGIN(*-reserved-identifier) */
extern struct next_symbol __start_next_symbols[] __attribute__((visibility("hidden")));
extern struct next_symbol __stop_next_symbols[] __attribute__((visibility("hidden")));
/* NOLINTEND(*-reserved-identifier) */

/* Before glibc 2.36, dlsym(RTLD_NEXT) gives the oldest version of a symbol that has several. */
static void *find_next(const struct next_symbol *symbol)
{
	if (symbol->version) {
		void *address = dlvsym(RTLD_NEXT, symbol->name, symbol->version);

		if (address)
			return address;
		/* This architecture is newer than that version, and has only one. */
		dlerror();
	}
	return dlsym(RTLD_NEXT, symbol->name);
}

static bool symbols_found, config_loaded;

static void init(char *const *environment)
{
	const int saved = errno;

	/* A library that wraps dlsym() may call a hook from it, which comes back here. */
	for (struct next_symbol *next = __start_next_symbols;
	     !symbols_found && next < __stop_next_symbols; next++) {
		if (!next->address)
			next->address = find_next(next);
	}
	symbols_found = true;
	if (!config_loaded && environment) {
		config_loaded = true;
		config_load(environment);
	}
	errno = saved;
}

/* libc has not set `environ` this early, but the loader passes the environment to constructors. */
__attribute__((constructor)) static void construct(int argc, char **argv, char **environment)
{
	(void)argc;
	(void)argv;
	init(environment);
}

void preload_init(void)
{
	if (!config_loaded)
		init(environ);
}
