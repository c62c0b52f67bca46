/* A file that a device offers to programs. One connection is one open of it. */
#ifndef RUN_NODE_H
#define RUN_NODE_H

#include <stdio.h>

#include "run/call.h"

enum node_kind {
	NODE_DRM,     /* a character device whose read gives whole DRM events */
	NODE_STREAM,  /* a character device whose read gives any bytes, and always blocks */
	NODE_LINES,   /* a text file whose read gives one of the lines that were sent */
	NODE_TEXT,    /* a text file that holds what `show` prints when it is opened */
	NODE_CONTROL, /* the same, and it can be written */
};

/* The device's way to the program that has a file open. It is valid from `open` to `close`. */
struct connection {
	/*
	 * Queues one event or line, whole. Returns false, having sent nothing, if there is no room.
	 */
	bool (*send)(struct connection *connection, const void *data, size_t size);
	/* The bytes that were sent and have not been read. */
	size_t (*unread)(struct connection *connection);
	int32_t pid; /* of the process that opened it */
	int flags;   /* those of its open() */
};

struct node;

/* Any may be NULL. Those that return int give 0 or a negative errno, unless they say more. */
struct node_ops {
	/* Sets the `file` that the others are given. Without `open`, that is the node's context. */
	int (*open)(const struct node *node, struct connection *connection, void **file);
	/* After the last close, and after the replies to all of its calls that are not parked. */
	void (*close)(void *file);
	/* Returns the result, which the server replies with; or CALL_AGAIN or CALL_PARKED. */
	int (*ioctl)(void *file, struct call *call);
	/* The fd, which it keeps, whose bytes from 0 are those to be mapped from `offset`. */
	int (*mmap)(void *file, uint64_t offset, uint64_t size);
	int (*write)(void *file, const char *text, size_t size);
	void (*show)(void *file, FILE *text);
};

struct node {
	const char *path; /* as the program knows it: "/dev/dri/card0" */
	enum node_kind kind;
	uint32_t major, minor; /* of a character device */
	uint32_t number;       /* for the device's own use */
	const struct node_ops *ops;
	void *context;
};

#endif
