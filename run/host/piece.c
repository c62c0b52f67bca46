/* Keeps a call's pieces within their limits, and cuts and gathers them into orders. */
#include "run/host/piece.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

struct piece *pieces_find(const struct pieces *list, enum wire_action action, uint64_t address,
			  size_t size)
{
	struct piece *piece = list->first;

	while (piece &&
	       (piece->action != action || piece->address != address || piece->size != size))
		piece = piece->next;
	return piece;
}

int pieces_add(struct pieces *list, enum wire_action action, uint64_t address, const void *data,
	       size_t size)
{
	struct budget *budget = list->budget;
	const bool is_fd = action == WIRE_TAKE || action == WIRE_GIVE;

	if (is_fd && (list->fds >= CALL_MAX_FDS || budget->fds >= BUDGET_FDS))
		return -EMFILE;
	if (size > BUDGET_BYTES || budget->bytes + sizeof(struct piece) + size > BUDGET_BYTES)
		return -ENOMEM;

	struct piece *piece = malloc(sizeof(*piece) + size);

	if (!piece)
		return -ENOMEM;
	*piece = (struct piece){
		.action = action, .address = address, .size = size, .status = CALL_AGAIN, .fd = -1
	};
	if (data)
		memcpy(piece->data, data, size);
	*(list->last ? &list->last->next : &list->first) = piece;
	list->last = piece;
	if (!list->waiting)
		list->waiting = piece;
	list->count++;
	list->bytes += size;
	list->fds += is_fd;
	budget->bytes += sizeof(*piece) + size;
	budget->fds += is_fd;
	return 0;
}

void pieces_clear(struct pieces *list)
{
	for (struct piece *piece = list->first, *next; piece; piece = next) {
		next = piece->next;
		if (piece->fd >= 0)
			close(piece->fd);
		free(piece);
	}
	if (list->budget) {
		list->budget->bytes -= list->bytes + list->count * sizeof(struct piece);
		list->budget->fds -= list->fds;
	}
	*list = (struct pieces){ .budget = list->budget };
}

void pieces_put_fds_last(struct pieces *list)
{
	struct piece *fds = NULL, **fds_end = &fds, **end = &list->first;

	for (struct piece *piece = list->first; piece; piece = piece->next) {
		struct piece ***tail = piece->action == WIRE_GIVE ? &fds_end : &end;

		**tail = piece;
		*tail = &piece->next;
	}
	*fds_end = NULL;
	*end = fds;
	list->waiting = list->first;
}

bool pieces_order(const struct pieces *list, struct wire_order *order, struct iovec *parts)
{
	struct piece *piece = list->waiting;
	size_t room = WIRE_MAX_BYTES;

	*order = (struct wire_order){ .action = piece ? piece->action : WIRE_WRITE,
				      .value = piece && piece->close_on_exec };
	while (piece && piece->action == order->action && order->n_spans < WIRE_MAX_SPANS && room) {
		const size_t size = MIN(piece->size - piece->done, room);
		const bool alone = piece->alone || piece->action == WIRE_GIVE;

		parts[order->n_spans] = (struct iovec){ piece->data + piece->done, size };
		order->spans[order->n_spans++] =
			(struct wire_span){ piece->address + piece->done, size };
		room -= size;
		if (piece->done + size < piece->size)
			break;
		piece = piece->next;
		if (alone)
			break;
	}
	return !piece;
}

void pieces_answer(struct pieces *list, const struct wire_order *order, int status, const int *fds)
{
	struct piece *piece = list->waiting;

	for (size_t i = 0; i < order->n_spans; i++, piece = piece->next) {
		if (status && order->n_spans > 1) {
			piece->alone = true;
			continue;
		}
		if (!status && piece->action == WIRE_TAKE)
			piece->fd = fds[i];
		piece->done += (size_t)order->spans[i].size;
		if (status || piece->done == piece->size) {
			piece->status = status;
			list->waiting = piece->next;
		}
	}
}
