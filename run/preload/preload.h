/*
 * The library that `run` puts in LD_PRELOAD. It redirects paths into the private directory, and
 * sends the calls on a node's fd to the server. It keeps no table of fds, so the program may
 * duplicate, inherit and pass them freely.
 *
 * A hook must be safe wherever the libc function that it replaces is, so that it can run in a
 * signal handler on a small stack, or while another thread holds the dynamic loader's lock. So the
 * hooks take no lock, never call malloc(), stdio or dlsym(), and keep large buffers off the stack.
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

/* Turns a negative errno into libc's way of failing. */
static inline int with_errno(int result)
{
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

/* init.c */

/* The definition of a function that the program would have called without this library. */
struct next_symbol {
	const char *name;
	const char *version; /* the symbol version to prefer, or NULL */
	void *address;
};

/* Each use adds an entry to a section of the library, which the constructor resolves as a whole. */
#define NEXT_VERSION(function, symbol_name, symbol_version)                                        \
	(__extension__({                                                                           \
		static struct next_symbol next                                                     \
			__attribute__((section("next_symbols"), used,                              \
				       aligned(sizeof(void *)))) = { symbol_name, symbol_version,  \
								     NULL };                       \
		preload_init();                                                                    \
		(__typeof__(&(function)))next.address;                                             \
	}))
/* For a function that libc's headers link under another name. */
#define NEXT_AS(function, symbol_name) NEXT_VERSION(function, symbol_name, NULL)
#define NEXT(function) NEXT_AS(function, #function)

/* Does the constructor's work, if a hook is called even before that has run. */
void preload_init(void);

/* config.c. None of these functions changes errno. */

/* A device node or debugfs file that the server answers, or a directory that must look mounted. */
struct fake_node {
	enum wire_file_kind kind;
	uint32_t major, minor;
	uint64_t device, inode;
	struct sockaddr_un address; /* its real path, in the private directory */
	const char *path;	    /* its path as the program knows it */
};

void config_load(char *const *environment);
/* The private directory, or "" if the process was not started by `run`. */
const char *config_root(void);
/* Whether `run` gives the ADF nodes, and not a DRM card. */
bool config_has_adf(void);
/* Whether a path leads to one of the sockets of the user's own desktop. */
bool is_desktop_socket(const char *path);
/* The part of a real path after the private directory, or NULL if it is outside the fake tree. */
const char *path_in_fake_tree(const char *path);
const struct fake_node *node_of_inode(uint64_t device, uint64_t inode);
/* The node that an fd has open, or NULL. */
const struct fake_node *node_of_fd(int fd);
/* The node that a path like /proc/self/fd/N leads to, or NULL. */
const struct fake_node *node_of_fd_link(int dfd, const char *path);
/* Reads the path that /proc gives for an fd, or for AT_FDCWD. Returns false if there is none. */
bool fd_path(int fd, char *path, size_t size);

/* scratch.c */

enum {
	SCRATCH_BYTES = 5 * PATH_MAX
};

/* Borrows SCRATCH_BYTES of memory. Returns NULL, and sets errno, only if memory has run out. */
char *scratch_get(void);
/* Gives the memory back, without changing errno. It accepts NULL. */
void scratch_put(char *scratch);

/* path.c */

enum redirect_flags {
	REDIRECT_NOFOLLOW = 1 << 0, /* the call does not follow a link in the last component */
	REDIRECT_LISTING = 1 << 1,  /* the call lists a directory, so /dev is the fake one too */
};

struct redirect {
	const char *path; /* what to give the kernel in place of the program's path */
	bool fake;	  /* the path leads into the fake tree */
	char *scratch;	  /* the borrowed memory that holds `path`, or NULL */
};

/* Neither function changes errno. */
struct redirect redirect_path(int dfd, const char *path, enum redirect_flags flags);
void redirect_finish(const struct redirect *redirect);

/* Declares a `struct redirect` that is finished when it goes out of scope. */
#define REDIRECT(variable, dfd, path, flags)                                                       \
	__attribute__((cleanup(redirect_finish))) const struct redirect variable =                 \
		redirect_path(dfd, path, flags)

/* The redirect flags for a call that takes AT_* flags. */
static inline enum redirect_flags redirect_flags_at(int flags)
{
	return flags & AT_SYMLINK_NOFOLLOW ? REDIRECT_NOFOLLOW : 0;
}

/* Whether `path` is `directory` or lies in it. */
bool path_within(const char *path, const char *directory);

/* call.c */

/*
 * Makes a call on a node's fd, and returns its result or a negative errno. If `given` is not NULL,
 * it receives the close-on-exec fd that the server sent back, or -1. errno is not changed.
 */
int call_server(int fd, struct wire_request request, const void *bytes, size_t size, int *given);

/* fds.c */

typedef int ioctl_function(int fd, unsigned long request, ...);

/* The body of the ioctl hooks. `next` is libc's function. */
int route_ioctl(ioctl_function *next, int fd, unsigned long long_request, void *argument);

/* sync.c */

/* Answers a dma-buf or fence ioctl on an fd that stands in for one. Otherwise returns -ENOTTY. */
int sync_ioctl(int fd, uint32_t request, void *argument);

#endif
