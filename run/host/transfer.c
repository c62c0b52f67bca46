/*
 * Keeps an ioctl's transfers of memory and fds within their limits, and splits and batches them
 * into commands for the preload library.
 */
#include "run/host/transfer.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

struct transfer *transfer_list_find(const struct transfer_list *list, enum wire_action action,
				    uint64_t address, size_t size)
{
	for (struct transfer *transfer = list->first; transfer; transfer = transfer->next) {
		if (transfer->action == action && transfer->address == address &&
		    transfer->size == size)
			return transfer;
	}
	return NULL;
}

int transfer_list_add(struct transfer_list *list, enum wire_action action, uint64_t address,
		      const void *data, size_t size)
{
	struct transfer_budget *budget = list->budget;
	const bool is_fd = action == WIRE_TAKE || action == WIRE_GIVE;

	if (is_fd && (list->fds >= CALL_MAX_FDS || budget->fds >= MAX_TRANSFER_FDS))
		return -EMFILE;
	if (size > MAX_TRANSFER_BYTES ||
	    budget->bytes + sizeof(struct transfer) + size > MAX_TRANSFER_BYTES)
		return -ENOMEM;

	struct transfer *transfer = malloc(sizeof(*transfer) + size);

	if (!transfer)
		return -ENOMEM;
	*transfer = (struct transfer){
		.action = action, .address = address, .size = size, .status = CALL_AGAIN, .fd = -1
	};
	if (data)
		memcpy(transfer->data, data, size);
	if (list->last)
		list->last->next = transfer;
	else
		list->first = transfer;
	list->last = transfer;
	if (!list->unanswered)
		list->unanswered = transfer;
	list->count++;
	list->bytes += size;
	list->fds += is_fd;
	budget->bytes += sizeof(*transfer) + size;
	budget->fds += is_fd;
	return 0;
}

void transfer_list_clear(struct transfer_list *list)
{
	for (struct transfer *transfer = list->first, *next; transfer; transfer = next) {
		next = transfer->next;
		if (transfer->fd >= 0)
			close(transfer->fd);
		free(transfer);
	}
	if (list->budget) {
		list->budget->bytes -= list->bytes + list->count * sizeof(struct transfer);
		list->budget->fds -= list->fds;
	}
	*list = (struct transfer_list){ .budget = list->budget };
}

void transfer_list_put_fds_last(struct transfer_list *list)
{
	struct transfer *fds = NULL, **fds_end = &fds, **end = &list->first;

	for (struct transfer *transfer = list->first; transfer; transfer = transfer->next) {
		if (transfer->action == WIRE_GIVE) {
			*fds_end = transfer;
			fds_end = &transfer->next;
		} else {
			*end = transfer;
			end = &transfer->next;
		}
	}
	*fds_end = NULL;
	*end = fds;
	list->unanswered = list->first;
}

bool transfer_list_next_command(const struct transfer_list *list, struct wire_command *command,
				struct iovec *parts)
{
	struct transfer *transfer = list->unanswered;
	size_t room = WIRE_MAX_BYTES;

	*command = (struct wire_command){ .action = transfer ? transfer->action : WIRE_WRITE,
					  .value = transfer && transfer->close_on_exec };
	while (transfer && transfer->action == command->action &&
	       command->n_spans < WIRE_MAX_SPANS && room) {
		const size_t size = MIN(transfer->size - transfer->done, room);
		const bool ends_command = transfer->retry_alone || transfer->action == WIRE_GIVE;

		parts[command->n_spans] = (struct iovec){ transfer->data + transfer->done, size };
		command->spans[command->n_spans++] =
			(struct wire_span){ transfer->address + transfer->done, size };
		room -= size;
		if (transfer->done + size < transfer->size)
			break;
		transfer = transfer->next;
		if (ends_command)
			break;
	}
	return !transfer;
}

void transfer_list_apply_answer(struct transfer_list *list, const struct wire_command *command,
				int status, const int *fds)
{
	struct transfer *transfer = list->unanswered;

	for (size_t i = 0; i < command->n_spans; i++, transfer = transfer->next) {
		if (status && command->n_spans > 1) {
			transfer->retry_alone = true;
			continue;
		}
		if (!status && transfer->action == WIRE_TAKE)
			transfer->fd = fds[i];
		transfer->done += (size_t)command->spans[i].size;
		if (status || transfer->done == transfer->size) {
			transfer->status = status;
			list->unanswered = transfer->next;
		}
	}
}
