/*
 * A library to preload that makes dlsym(RTLD_NEXT) prefer the oldest version, as glibc 2.35 does.
 */
#include <dlfcn.h>
#include <stddef.h>

#if defined(__aarch64__)
#define OLDEST_VERSION "GLIBC_2.17"
#elif defined(__arm__)
#define OLDEST_VERSION "GLIBC_2.4"
#else
#define OLDEST_VERSION "GLIBC_2.2.5"
#endif

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
void *dlsym(void *handle, const char *name)
{
	void *(*real_dlsym)(void *handle, const char *name);

	*(void **)&real_dlsym = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
	if (handle != RTLD_NEXT)
		return real_dlsym(handle, name);

	void *libc = dlopen("libc.so.6", RTLD_NOW | RTLD_NOLOAD);
	void *oldest = dlvsym(libc, name, OLDEST_VERSION);

	return oldest ? oldest : real_dlsym(libc, name);
}
