/*
 * The library that `run` puts in LD_PRELOAD. It redirects paths into the private directory, and
 * sends the calls on a node's fd to the server. It keeps no table of fds, so the program may
 * duplicate, inherit and pass them freely.
 *
 * A hook is a function that replaces one of libc's, and must be safe wherever libc's function is:
 * in a signal handler on a small stack, or while another thread holds the dynamic loader's lock. So
 * hooks take no lock, never call malloc(), stdio, assert() or dlsym(), and keep large buffers off
 * the stack.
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

/* Turns a negative errno into -1 with errno set, as libc fails. Other results pass unchanged. */
static inline int with_errno(int result)
{
	if (result >= 0)
		return result;
	errno = -result;
	return -1;
}

/* init.c finds libc's own versions of the hooked functions. */

/* The definition of a function that the program would call without the preload library. */
struct next_symbol {
	const char *name;
	const char *version; /* The glibc symbol version to prefer, or NULL. */
	void *address;
};

/*
 * NEXT() and its variants give the function that an LD_PRELOAD hook replaces, as dlsym(RTLD_NEXT)
 * would. Each use adds an entry to the `next_symbols` section, all of which the library's
 * constructor resolves.
 */
#define NEXT_VERSION(function, symbol_name, symbol_version)                                        \
	(__extension__({                                                                           \
		static struct next_symbol next                                                     \
			__attribute__((section("next_symbols"), used,                              \
				       aligned(sizeof(void *)))) = { symbol_name, symbol_version,  \
								     NULL };                       \
		(__typeof__(&(function)))next_address(&next);                                      \
	}))
/* NEXT_AS() is NEXT() for a function that libc's headers link under another symbol name. */
#define NEXT_AS(function, symbol_name) NEXT_VERSION(function, symbol_name, NULL)
#define NEXT(function) NEXT_AS(function, #function)

/* Initialises the preload library, in case a hook is called before the constructor has run. */
void preload_init(void);
/*
 * Returns the address of the libc function that a NEXT() entry names, which the library's
 * constructor looked up. Calls preload_init() first.
 */
void *next_address(const struct next_symbol *symbol);

/*
 * config.c holds the list of fake device nodes that `run` passed in the environment. Its functions
 * leave errno unchanged.
 */

/*
 * A fake node: a device node or debugfs file that the simulator serves, or a directory that must
 * look like a mount point.
 */
struct fake_node {
	enum wire_file_kind kind;
	uint32_t major, minor;
	uint64_t device, inode;
	/* The node's real path, in the run's private temporary directory. */
	struct sockaddr_un address;
	/* The fake node's path as the program knows it, such as "/dev/dri/card0". */
	const char *path;
};

void config_load(char *const *environment);
/* Returns the private directory, or "" if the process was not started by `run`. */
const char *config_root(void);
/* Returns whether `run` provides ADF nodes rather than a DRM card. */
bool config_has_adf(void);
/* Returns whether a path leads to one of the sockets of the user's own desktop. */
bool is_desktop_socket(const char *path);
/* Returns a real path without its private-directory prefix, or NULL if outside the fake tree. */
const char *path_in_fake_tree(const char *path);
const struct fake_node *node_of_inode(uint64_t device, uint64_t inode);
/* Returns the fake node that an fd has open, or NULL for any other fd. */
const struct fake_node *node_of_fd(int fd);
/* Returns the fake node that a path like /proc/self/fd/N leads to, or NULL. */
const struct fake_node *node_of_fd_link(int dfd, const char *path);
/* Reads the path that /proc gives for an fd, or for AT_FDCWD. Returns false if there is none. */
bool fd_path(int fd, char *path, size_t size);

/* scratch.c lends buffers that are too large for the stack of a signal handler. */

enum {
	SCRATCH_BYTES = 5 * PATH_MAX
};

/* Borrows SCRATCH_BYTES of memory. Returns NULL, and sets errno, only if memory has run out. */
char *scratch_get(void);
/* Returns memory that scratch_get() lent, without changing errno. A NULL pointer is ignored. */
void scratch_put(char *scratch);

/* path.c redirects paths into the fake /dev, /sys and /run trees. */

enum redirect_flags {
	/* The hooked libc call does not follow a symbolic link that ends the path. */
	REDIRECT_NOFOLLOW = 1 << 0,
	/*
	 * The hooked libc call may list a directory, so /dev itself is redirected to the fake one.
	 */
	REDIRECT_LISTING = 1 << 1,
};

struct redirect {
	const char *path; /* The path to give the kernel in place of the program's path. */
	/* Whether the program's path leads into the fake /dev, /sys or /run. */
	bool fake;
	char *scratch; /* The scratch buffer that holds the redirected path, or NULL. */
};

/*
 * Redirects a program's path into the fake /dev, /sys or /run if it leads there, leaving errno
 * unchanged. The caller passes the result to redirect_finish().
 */
struct redirect redirect_path(int dfd, const char *path, enum redirect_flags flags);
/* Releases the scratch buffer that holds a redirected path, leaving errno unchanged. */
void redirect_finish(const struct redirect *redirect);

/*
 * Declares a variable that holds a redirected path, and has redirect_finish() run on it when it
 * goes out of scope.
 */
#define REDIRECT(variable, dfd, path, flags)                                                       \
	__attribute__((cleanup(redirect_finish))) const struct redirect variable =                 \
		redirect_path(dfd, path, flags)

/* Returns the flags for redirect_path() that suit a libc call with the given AT_* flags. */
static inline enum redirect_flags redirect_flags_at(int flags)
{
	return flags & AT_SYMLINK_NOFOLLOW ? REDIRECT_NOFOLLOW : 0;
}

/* Returns whether `path` is `directory` or lies below `directory`. */
bool path_within(const char *path, const char *directory);

/* call.c sends the program's opens, ioctls, mmaps and writes to the server in malidp-sim. */

/*
 * Makes a call on a node's fd, and returns its result or a negative errno, leaving errno unchanged.
 * `result_fd`, unless NULL, receives -1 or a close-on-exec fd from the server, which the caller
 * owns.
 */
int call_server(int fd, struct wire_request request, const void *bytes, size_t size,
		int *result_fd);

/* fds.c has the hooks for libc's calls on open fds. */

typedef int ioctl_function(int fd, unsigned long request, ...);

/*
 * Sends an ioctl to the server if `fd` is a fake node, or else to `next`, which is libc's ioctl().
 */
int route_ioctl(ioctl_function *next, int fd, unsigned long long_request, void *argument);

/* sync.c emulates the ioctls of dma-bufs and fences. */

/* Answers a dma-buf or fence ioctl on a stand-in memfd or eventfd. Other ioctls give -ENOTTY. */
int sync_ioctl(int fd, uint32_t request, void *argument);

#endif
