/* Lists of the memory and fds that a call holds on their way to or from the program. */
#ifndef RUN_HOST_PIECE_H
#define RUN_HOST_PIECE_H

#include "run/call.h"
#include "run/preload/wire.h"

/* What all calls hold between them. Past either limit, a call gives -ENOMEM or -EMFILE. */
struct budget {
	size_t bytes, fds;
};

enum {
	BUDGET_BYTES = 128 << 20,
	BUDGET_FDS = 2048,
};

struct piece {
	struct piece *next;
	enum wire_action action;
	uint64_t address; /* or the fd to be taken */
	size_t size, done;
	int status; /* CALL_AGAIN until all of it has been answered */
	int fd;	    /* owned, or -1 */
	bool close_on_exec;
	bool alone; /* it failed among others, so it is asked for by itself */
	uint8_t data[];
};

/* Starts zeroed, but for the budget. */
struct pieces {
	struct budget *budget;
	struct piece *first, *last;
	struct piece *waiting; /* the first that has not been answered */
	size_t count, bytes, fds;
};

struct piece *pieces_find(const struct pieces *list, enum wire_action action, uint64_t address,
			  size_t size);
/* Adds a last one, with a copy of `data` if there is any. Returns 0 or a negative errno. */
int pieces_add(struct pieces *list, enum wire_action action, uint64_t address, const void *data,
	       size_t size);
void pieces_clear(struct pieces *list);
/* For a list that is complete, and of which nothing has been sent. */
void pieces_put_fds_last(struct pieces *list);

/*
 * Fills an order from the pieces that wait, as many as can go together, and `parts` with where each
 * span's bytes are kept. Returns whether that is all of them.
 */
bool pieces_order(const struct pieces *list, struct wire_order *order, struct iovec *parts);
/* Takes the answer to that order. The fds become the list's. */
void pieces_answer(struct pieces *list, const struct wire_order *order, int status, const int *fds);

#endif
