/*
 * A node is a file that a simulated device offers to programs, such as /dev/dri/card0 or a debugfs
 * file. A connection is one open of a node.
 */
#ifndef RUN_NODE_H
#define RUN_NODE_H

#include <stdio.h>

#include "run/call.h"

enum node_kind {
	NODE_DRM,    /* A character device whose read() gives whole DRM events. */
	NODE_STREAM, /* A character device whose read() may split events, and always blocks. */
	NODE_LINES,  /* A text file whose read() gives one line that the device has sent. */
	/* A read-only file whose text the node's `show` operation prints at open(). */
	NODE_TEXT,
	/* A text file that reads like a NODE_TEXT, and that a program can also write to. */
	NODE_CONTROL,
};

/*
 * A simulated device's link to the program that has one of its nodes open. The server owns the
 * connection, which is valid from the node's `open` operation until its `close`.
 */
struct connection {
	/*
	 * Queues one whole event or line for the program to read. Returns false, having sent
	 * nothing, if there is no room.
	 */
	bool (*send)(struct connection *connection, const void *data, size_t size);
	/* Returns how many bytes of the device's events or lines the program has yet to read. */
	size_t (*unread)(struct connection *connection);
	int32_t pid; /* The process that opened the node. */
	int flags;   /* The flags that the program passed to open(). */
};

struct node;

/* A node's file operations, like the kernel's file_operations. Any operation may be NULL. */
struct node_ops {
	/*
	 * Handles a program's open() of the node, and sets the `file` pointer that the other file
	 * operations receive, which by default is the node's `context`. Returns 0 or a negative
	 * errno.
	 */
	int (*open)(const struct node *node, struct connection *connection, void **file);
	/*
	 * Runs after the file's last close(), once the only calls still pending on the file are
	 * blocked ioctls.
	 */
	void (*close)(void *file);
	/* Returns the ioctl's result for the server to reply with, or CALL_AGAIN or CALL_PARKED. */
	int (*ioctl)(void *file, struct call *call);
	/*
	 * Returns the fd that the program is to map, from its start, in place of `offset` in the
	 * node; or a negative errno. The device keeps ownership of the fd.
	 */
	int (*mmap)(void *file, uint64_t offset, uint64_t size);
	/*
	 * Handles the text that a program wrote to a writable debugfs file (NODE_CONTROL). Returns
	 * 0 or a negative errno.
	 */
	int (*write)(void *file, const char *text, size_t size);
	/*
	 * Prints the contents of a text file (NODE_TEXT or NODE_CONTROL) when a program opens it.
	 */
	void (*show)(void *file, FILE *text);
};

struct node {
	const char *path; /* The path that programs open, such as "/dev/dri/card0". */
	enum node_kind kind;
	uint32_t major, minor; /* The device number, if the node is a character device. */
	/*
	 * A number for the simulated device's own use. The server that answers the node ignores it.
	 */
	uint32_t number;
	const struct node_ops *ops;
	void *context;
};

#endif
