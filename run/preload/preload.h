/*
 * The library that `run` preloads into a program. It leads paths into the private folder, and calls
 * on a node's fd to the server. It keeps no table of fds, so they may be copied, inherited and sent
 * freely. It takes no lock and allocates nothing, so the hooks are as safe in a signal handler as
 * libc's own functions.
 */
#ifndef RUN_PRELOAD_PRELOAD_H
#define RUN_PRELOAD_PRELOAD_H

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "run/preload/wire.h"

#define HOOK __attribute__((visibility("default")))

/* The function of that name which the program would have called without us. */
#define NEXT(name)                                                                                 \
	(__extension__({                                                                           \
		static void *_Atomic next;                                                         \
		(__typeof__(&(name)))find_next(&next, #name);                                      \
	}))

void *find_next(void *_Atomic *cache, const char *name);

/* Turns a negative errno into libc's way of failing. */
static inline int with_errno(int result)
{
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

/* A node, or a folder that must look mounted. */
struct special {
	enum wire_file_kind kind;
	uint32_t major, minor;
	uint64_t device, inode;
	struct sockaddr_un address; /* its real path */
	const char *path;	    /* as the program knows it */
};

/* world.c. None of these changes errno. */

/* The private folder, or "" outside `run`. */
const char *world_root(void);
/* The part of a real path after the private folder, or NULL if it is not in the fake tree. */
const char *world_inside(const char *path);
const struct special *special_of_inode(uint64_t device, uint64_t inode);
/* The node that an fd has open, or NULL. */
const struct special *special_of_fd(int fd);
/* The same for a path like /proc/self/fd/N. */
const struct special *special_of_fd_link(int folder, const char *path);
/* What /proc says that an fd is. */
bool fd_target(int fd, char *target, size_t size);

/* path.c */

struct detour {
	bool fake; /* the path was led into the fake tree */
	char path[PATH_MAX];
};

/* The path to give the kernel in place of the program's. errno is kept. */
const char *redirect(int folder, const char *path, struct detour *detour);
/* The same for a folder that is to be listed: /dev is the real one otherwise. */
const char *redirect_listing(int folder, const char *path, struct detour *detour);
/* Whether `path` is `folder` or lies in it. */
bool path_within(const char *path, const char *folder);

/* call.c */

/*
 * Makes a call on a node's fd, and returns its result or a negative errno. With `given`, the fd
 * that comes back is stored there, close-on-exec, or else -1. errno is kept.
 */
int call_server(int fd, struct wire_request request, const void *bytes, size_t size, int *given);

/* sync.c */

/* Answers an ioctl of dma-bufs or fences, if the fd is one of ours. Otherwise it is -ENOTTY. */
int sync_ioctl(int fd, uint32_t request, void *argument);

#endif
