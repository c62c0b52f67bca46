/*
 * The server listens on a Unix socket for each node, keeps the files that programs have open on the
 * nodes, and runs the handlers of the programs' calls.
 */
#ifndef RUN_HOST_SERVER_H
#define RUN_HOST_SERVER_H

#include "io/error.h"
#include "run/node.h"

enum {
	/*
	 * The most files that may be open on the simulated nodes at once. A further open() fails
	 * with ENFILE.
	 */
	SERVER_MAX_FILES = 2048,
};

struct server;

/*
 * Listens at each node's path under `root`, where the node's directory must already exist. The
 * nodes must outlive the server, which the caller frees with server_destroy().
 */
struct server *server_create(const char *root, const struct node *nodes, size_t n_nodes,
			     struct error *error);
/* Returns an fd, owned by the server, that is readable when server_dispatch() has work to do. */
int server_fd(const struct server *server);
/* Makes server_fd() readable also when the borrowed `fd` next becomes readable, one time only. */
bool server_watch(struct server *server, int fd);
/*
 * Serves the programs' connections and calls that are ready, without blocking. Returns whether the
 * fd given to server_watch() became readable.
 */
bool server_dispatch(struct server *server);
/* Closes every open file and frees the server. A NULL server is ignored. */
void server_destroy(struct server *server);

#endif
