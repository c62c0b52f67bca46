/*
 * The server's side of one call: it carries a `struct call`'s operations over the call's channel.
 */
#ifndef RUN_HOST_EXCHANGE_H
#define RUN_HOST_EXCHANGE_H

#include "run/host/piece.h"

enum {
	EXCHANGE_MAX = 1024
}; /* calls at once; past it, a call gives -ENOMEM */

/* All the calls in progress. Starts zeroed, but for the first two. */
struct exchanges {
	int epoll;
	uint64_t tag; /* a channel's epoll data is this plus its slot */
	struct exchange *slots[EXCHANGE_MAX];
	size_t n_slots; /* none past this has been used */
	struct budget budget;
};

enum exchange_state {
	EXCHANGE_READY, /* for its handler */
	EXCHANGE_RUNNING,
	EXCHANGE_ASKING,
	EXCHANGE_PARKED,
	EXCHANGE_REPLYING,
};

struct exchange {
	struct call call;
	enum exchange_state state;
	void *file; /* the server's, until the call is parked or replied to */
	struct wire_request request;
	char bytes[WIRE_TEXT_BYTES]; /* that came with it */
	size_t size;

	/* The rest is exchange.c's. */
	struct exchanges *all; /* NULL once a parked call has outlived the server */
	size_t slot;
	int channel; /* -1 once the program has gone */
	bool watched;
	struct pieces asked, replies;
	struct wire_order order;		/* the last one sent */
	struct iovec parts[1 + WIRE_MAX_SPANS]; /* its head, then the bytes of its spans */
	int result, result_fd;
	int failure; /* of a write or an fd that goes with the reply */
};

/* Reads the request from a channel, which it owns from now on. NULL if there is nothing to run. */
struct exchange *exchange_create(struct exchanges *all, int channel, void *file);
/* The handler is run between these. Ending takes what it returned, and may free the exchange. */
void exchange_begin(struct exchange *exchange);
void exchange_end(struct exchange *exchange, int result);
/* A copy of the fd goes with the result. Returns 0 or a negative errno. */
int exchange_attach(struct exchange *exchange, int fd);
/* For when its channel is readable. It may become ready, or be freed. */
void exchange_receive(struct exchange *exchange);
/* Frees it with no reply. A parked one lives on until its device replies. */
void exchange_abandon(struct exchange *exchange);

#endif
