/*
 * The hooks for a 32-bit program with a 64-bit time_t, the default of Debian 13 and Ubuntu 24.04 on
 * Arm. With _FILE_OFFSET_BITS and _TIME_BITS set to 64, libc's headers give stat(), glob() and
 * ioctl() the structs and the symbol names that such a program uses. Where time_t has only one
 * width, nothing is defined.
 */
/* NOLINTBEGIN(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#define _FILE_OFFSET_BITS 64
#define _TIME_BITS 64

#include <stdarg.h>
#include <sys/ioctl.h>

#include "run/preload/stat_hooks.h"

#if __TIMESIZE == 32

STAT_HOOKS(, "__fstatat64_time64", "__fstat64_time64")
GLOB_HOOK(, "__glob64_time64", NULL)

HOOK int ioctl(int fd, unsigned long request, ...)
{
	va_list rest;

	va_start(rest, request);
	void *argument = va_arg(rest, void *);
	va_end(rest);

	return route_ioctl(NEXT_AS(ioctl, "__ioctl_time64"), fd, request, argument);
}

#endif
/* NOLINTEND(*-reserved-identifier,*-inconsistent-declaration-parameter-name) */
