/*
 * A transfer is one block of memory, or one fd, on its way between a program and the handler of its
 * ioctl. A list of transfers is sent to the preload library as a series of commands (see wire.h).
 */
#ifndef RUN_HOST_TRANSFER_H
#define RUN_HOST_TRANSFER_H

#include "run/call.h"
#include "run/preload/wire.h"

/*
 * The memory and fds that are in transit between the server and programs, in total over all pending
 * ioctls.
 */
struct transfer_budget {
	size_t bytes, fds;
};

/*
 * The limits on the memory and fds in transit between the server and programs. An ioctl that would
 * exceed one fails with -ENOMEM or -EMFILE.
 */
enum {
	MAX_TRANSFER_BYTES = 128 << 20,
	MAX_TRANSFER_FDS = 2048,
};

struct transfer {
	struct transfer *next;
	enum wire_action action;
	/* An address in the program, or for WIRE_TAKE the number of the program's fd. */
	uint64_t address;
	size_t size, done;
	/*
	 * The transfer's status: CALL_AGAIN until the program has answered for all of it, and then
	 * 0 or a negative errno.
	 */
	int status;
	int fd; /* The owned fd that was taken from the program or is to be given to it, or -1. */
	bool close_on_exec;
	/*
	 * Whether to retry this transfer of memory or an fd in a command of its own. It is set
	 * after a command with several transfers has failed, to find which was at fault.
	 */
	bool retry_alone;
	uint8_t data[];
};

/*
 * A list of memory and fd transfers to or from a program, which starts with `budget` set and every
 * other field zero.
 */
struct transfer_list {
	struct transfer_budget *budget;
	struct transfer *first, *last;
	/* The first transfer of memory or an fd that the program has yet to answer. */
	struct transfer *unanswered;
	size_t count, bytes, fds;
};

/*
 * Returns the list's transfer of memory or an fd that has the given action, address and size, or
 * NULL.
 */
struct transfer *transfer_list_find(const struct transfer_list *list, enum wire_action action,
				    uint64_t address, size_t size);
/*
 * Appends a transfer of memory or an fd to the list, with a copy of `data` unless that is NULL.
 * Returns 0 or a negative errno.
 */
int transfer_list_add(struct transfer_list *list, enum wire_action action, uint64_t address,
		      const void *data, size_t size);
/* Empties a list of memory and fd transfers, and closes the fds that the transfers own. */
void transfer_list_clear(struct transfer_list *list);
/*
 * Moves the transfers that give fds to the program to the end of the list. Nothing in the list may
 * have been sent yet, and nothing may be added afterwards.
 */
void transfer_list_put_fds_last(struct transfer_list *list);

/*
 * Fills `command`, for the preload library, with as many of the list's unanswered transfers as fit
 * in one command, and points `parts` at the bytes of each memory range in it. Returns whether the
 * command covers all of the remaining transfers.
 */
bool transfer_list_next_command(const struct transfer_list *list, struct wire_command *command,
				struct iovec *parts);
/*
 * Records the preload library's answer to a command in the transfers that the command covered. The
 * transfer list takes ownership of the fds in the answer.
 */
void transfer_list_apply_answer(struct transfer_list *list, const struct wire_command *command,
				int status, const int *fds);

#endif
