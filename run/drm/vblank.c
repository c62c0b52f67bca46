/* Waiting for vblanks, and the events that tell of them. */
#include <errno.h>
#include <stdlib.h>

#include "run/drm/card.h"
#include "sim/mode.h"

enum {
	EVENT_BYTES = sizeof(struct drm_event_vblank), /* a sequence event has the same size */
	LONGEST_WAIT_S = 3,
};

bool card_reserve_event(struct card_file *file)
{
	if (file->reserved + file->connection->unread(file->connection) + EVENT_BYTES >
	    CARD_EVENT_SPACE)
		return false;
	file->reserved += EVENT_BYTES;
	return true;
}

void card_send_event(struct card_file *file, uint32_t type, uint64_t user_data)
{
	const struct card *card = file->card;
	const struct drm_event base = { type, EVENT_BYTES };
	const struct drm_event_crtc_sequence sequence = {
		.base = base,
		.user_data = user_data,
		.time_ns = card->sequence_ns,
		.sequence = card->sequence,
	};
	const struct drm_event_vblank vblank = {
		.base = base,
		.user_data = user_data,
		.tv_sec = (uint32_t)(card->sequence_ns / 1000000000),
		.tv_usec = (uint32_t)(card->sequence_ns % 1000000000 / 1000),
		.sequence = (uint32_t)card->sequence,
		.crtc_id = KMS_ID_CRTC,
	};

	file->reserved -= EVENT_BYTES;
	file->connection->send(file->connection,
			       type == DRM_EVENT_CRTC_SEQUENCE ? (const void *)&sequence : &vblank,
			       EVENT_BYTES);
}

/* As the kernel counts: a number far behind is taken to be ahead. */
static bool has_passed(const struct card *card, uint64_t sequence)
{
	return card->sequence - sequence <= 1 << 23;
}

static void fill_reply(const struct card *card, struct drm_wait_vblank_reply *reply)
{
	reply->sequence = (uint32_t)card->sequence;
	reply->tval_sec = card->sequence_ns / 1000000000;
	reply->tval_usec = card->sequence_ns % 1000000000 / 1000;
}

static void end_wait(const struct card *card, const struct card_waiter *waiter, int result)
{
	struct call *call = waiter->call;
	union drm_wait_vblank answer;

	if (!call) {
		card_send_event(waiter->file, waiter->event_type, waiter->user_data);
		return;
	}
	memcpy(&answer, &call->arg, sizeof(answer));
	fill_reply(card, &answer.reply);
	call_write(call, call->argument, &answer, MIN(sizeof(answer), _IOC_SIZE(call->request)));
	call_reply(call, result);
}

void card_wake_waiters(struct card *card)
{
	const double most_ticks = (double)LONGEST_WAIT_S * mode_refresh_hz(&card->screen->mode);

	for (struct card_waiter **link = &card->waiters, *waiter; (waiter = *link);) {
		const bool over = has_passed(card, waiter->sequence) || !card->shown.active;

		if (!over && !(waiter->call &&
			       (double)(card->screen->tick - waiter->since_tick) > most_ticks)) {
			link = &waiter->next;
			continue;
		}
		*link = waiter->next;
		end_wait(card, waiter, over ? 0 : -EBUSY);
		free(waiter);
	}
}

void card_forget_waiters(struct card_file *file)
{
	for (struct card_waiter **link = &file->card->waiters, *waiter; (waiter = *link);) {
		if (waiter->file != file) {
			link = &waiter->next;
			continue;
		}
		*link = waiter->next;
		if (waiter->call)
			call_reply(waiter->call, -EINTR);
		free(waiter);
	}
}

static int add_waiter(struct card_waiter wanted)
{
	struct card *card = wanted.file->card;
	struct card_waiter *waiter = malloc(sizeof(*waiter)), **link = &card->waiters;

	if (!waiter || (!wanted.call && !card_reserve_event(wanted.file))) {
		free(waiter);
		return -ENOMEM;
	}
	*waiter = wanted;
	waiter->since_tick = card->screen->tick;
	while (*link)
		link = &(*link)->next;
	*link = waiter;
	/* An event for a vblank that has passed goes out at once. */
	if (!wanted.call && has_passed(card, wanted.sequence))
		card_wake_waiters(card);
	return wanted.call ? CALL_PARKED : 0;
}

int card_wait_vblank_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const uint32_t known = _DRM_VBLANK_RELATIVE | _DRM_VBLANK_EVENT | _DRM_VBLANK_NEXTONMISS;
	union drm_wait_vblank *wait = arg;
	const struct card *card = file->card;
	const uint32_t type = wait->request.type, given = wait->request.sequence;
	uint64_t sequence =
		card->sequence + (type & _DRM_VBLANK_RELATIVE
					  ? given
					  : (uint64_t)(int32_t)(given - (uint32_t)card->sequence));

	/* The other bits ask for a signal, or for another CRTC. */
	if ((type & ~known) || !card->shown.active)
		return -EINVAL;
	if ((type & _DRM_VBLANK_NEXTONMISS) && has_passed(card, sequence))
		sequence = card->sequence + 1;
	wait->request.type = type & _DRM_VBLANK_EVENT;
	wait->request.sequence = (uint32_t)(has_passed(card, sequence) ? card->sequence : sequence);
	if (type & _DRM_VBLANK_EVENT)
		return add_waiter((struct card_waiter){
			.file = file,
			.event_type = DRM_EVENT_VBLANK,
			.sequence = sequence,
			.user_data = wait->request.signal,
		});
	if (!has_passed(card, sequence))
		return add_waiter(
			(struct card_waiter){ .file = file, .call = call, .sequence = sequence });
	fill_reply(card, &wait->reply);
	return 0;
}

int card_crtc_get_sequence_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_crtc_get_sequence *answer = arg;
	const struct card *card = file->card;

	if (answer->crtc_id != KMS_ID_CRTC || !card->shown.active)
		return answer->crtc_id != KMS_ID_CRTC ? -ENOENT : -EINVAL;
	answer->active = 1;
	answer->sequence = card->sequence;
	answer->sequence_ns = card->sequence_ns;
	return 0;
}

int card_crtc_queue_sequence_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_crtc_queue_sequence *request = arg;
	const struct card *card = file->card;
	uint64_t sequence = request->sequence +
			    (request->flags & DRM_CRTC_SEQUENCE_RELATIVE ? card->sequence : 0);

	if (request->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if ((request->flags &
	     ~(uint32_t)(DRM_CRTC_SEQUENCE_RELATIVE | DRM_CRTC_SEQUENCE_NEXT_ON_MISS)) ||
	    !card->shown.active)
		return -EINVAL;
	if (has_passed(card, sequence))
		sequence =
			card->sequence + ((request->flags & DRM_CRTC_SEQUENCE_NEXT_ON_MISS) != 0);
	request->sequence = sequence;
	return add_waiter((struct card_waiter){
		.file = file,
		.event_type = DRM_EVENT_CRTC_SEQUENCE,
		.sequence = sequence,
		.user_data = request->user_data,
	});
}
