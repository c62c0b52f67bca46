/*
 * Looks up every libc function that the hooks forward to, once, while the process still has one
 * thread. dlsym() takes the loader's lock and frees the text of dlerror(), so a hook cannot call
 * it. The library is linked with `-z initfirst`, so that the look-up happens before any other
 * library's constructor can call a hook or dlopen().
 */
#include <dlfcn.h>
#include <unistd.h>

#include "run/preload/preload.h"

HOOK const uint32_t malidp_sim_wire_version = WIRE_VERSION;

/* The linker defines symbols for the start and the end of the section that NEXT() adds to. */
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
		/*
		 * On a CPU architecture that glibc gained after the wanted symbol version, the
		 * symbol has only one version.
		 */
		dlerror();
	}
	return dlsym(RTLD_NEXT, symbol->name);
}

static bool symbols_found, config_loaded;

static void init(char *const *environment)
{
	const int saved = errno;

	/*
	 * A library that wraps dlsym() may call an LD_PRELOAD hook from its wrapper, which
	 * re-enters init().
	 */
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

/*
 * libc has yet to set `environ` when this constructor runs, but the loader passes it the same list.
 */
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

void *next_address(const struct next_symbol *symbol)
{
	preload_init();
	return symbol->address;
}
