/* The sockets behind the nodes, and the files that programs have open on them. */
#ifndef RUN_HOST_SERVER_H
#define RUN_HOST_SERVER_H

#include "io/error.h"
#include "run/node.h"

enum {
	SERVER_MAX_FILES = 2048
}; /* open at once; past it, opening gives -ENFILE */

struct server;

/* Listens at each node's path under `root`, where its folder must be. */
struct server *server_create(const char *root, const struct node *nodes, size_t n_nodes,
			     struct error *error);
/* Readable when there is something to dispatch. */
int server_fd(const struct server *server);
/* Makes it readable also when `fd` next is. That happens once. */
bool server_watch(struct server *server, int fd);
/* Never waits. Returns whether the watched fd has become readable. */
bool server_dispatch(struct server *server);
/* Closes every file. */
void server_destroy(struct server *server);

#endif
