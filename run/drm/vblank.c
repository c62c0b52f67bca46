/* DRM events, and the ioctls that wait for a vblank or ask for an event at a vblank. */
#include <assert.h>
#include <errno.h>
#include <stdlib.h>

#include "run/drm/card.h"
#include "sim/mode.h"

enum {
	/* The size of every DRM event: vblank, page-flip and CRTC sequence events are alike. */
	EVENT_BYTES = sizeof(struct drm_event_vblank),
	WAIT_TIMEOUT_S = 3, /* A blocking WAIT_VBLANK fails with EBUSY after this many seconds. */
};

bool card_reserve_event(struct card_file *file)
{
	if (file->reserved_event_bytes + file->connection->unread(file->connection) + EVENT_BYTES >
	    CARD_EVENT_SPACE)
		return false;
	file->reserved_event_bytes += EVENT_BYTES;
	return true;
}

void card_cancel_event(struct card_file *file)
{
	assert(file->reserved_event_bytes >= EVENT_BYTES);
	file->reserved_event_bytes -= EVENT_BYTES;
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

	file->reserved_event_bytes -= EVENT_BYTES;
	file->connection->send(file->connection,
			       type == DRM_EVENT_CRTC_SEQUENCE ? (const void *)&sequence : &vblank,
			       EVENT_BYTES);
}

/*
 * Returns whether the vblank counter has reached a sequence number. As in the kernel, a number that
 * is more than 2^23 behind the counter is taken to be in the future.
 */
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

/*
 * Ends a wait for a vblank: sends its event, or replies to its blocked WAIT_VBLANK ioctl with
 * `result`.
 */
static void end_wait(const struct card *card, const struct card_waiter *waiter, int result)
{
	struct call *call = waiter->call;
	union drm_wait_vblank out;

	if (!call) {
		card_send_event(waiter->file, waiter->event_type, waiter->user_data);
		return;
	}
	memcpy(&out, &call->arg, sizeof(out));
	fill_reply(card, &out.reply);
	call_write(call, call->argument, &out, MIN(sizeof(out), _IOC_SIZE(call->request)));
	call_reply(call, result);
}

/* Only a blocking WAIT_VBLANK ioctl can time out. A queued event waits for as long as it takes. */
static bool has_timed_out(const struct card *card, const struct card_waiter *waiter)
{
	const double max_ticks = (double)WAIT_TIMEOUT_S * mode_refresh_hz(&card->screen->mode);

	return waiter->call && (double)(card->screen->tick - waiter->since_tick) > max_ticks;
}

void card_wake_waiters(struct card *card)
{
	struct card_waiter **link = &card->waiters;

	while (*link) {
		struct card_waiter *waiter = *link;
		const bool due = has_passed(card, waiter->sequence) || !card->scanout.active;

		if (!due && !has_timed_out(card, waiter)) {
			link = &waiter->next;
			continue;
		}
		*link = waiter->next;
		end_wait(card, waiter, due ? 0 : -EBUSY);
		free(waiter);
	}
}

void card_cancel_waiters(struct card_file *file)
{
	struct card_waiter **link = &file->card->waiters;

	while (*link) {
		struct card_waiter *waiter = *link;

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

/*
 * Queues a copy of a wait for a vblank. Returns CALL_PARKED for a blocking wait, 0 for an event, or
 * -ENOMEM.
 */
static int add_waiter(struct card_waiter request)
{
	struct card *card = request.file->card;
	struct card_waiter *waiter = malloc(sizeof(*waiter)), **link = &card->waiters;

	if (!waiter)
		return -ENOMEM;
	if (!request.call && !card_reserve_event(request.file)) {
		free(waiter);
		return -ENOMEM;
	}
	*waiter = request;
	waiter->since_tick = card->screen->tick;
	while (*link)
		link = &(*link)->next;
	*link = waiter;
	if (request.call)
		return CALL_PARKED;
	/* An event for a vblank that has already passed is sent at once. */
	if (has_passed(card, request.sequence))
		card_wake_waiters(card);
	return 0;
}

int card_wait_vblank_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const uint32_t known = _DRM_VBLANK_RELATIVE | _DRM_VBLANK_EVENT | _DRM_VBLANK_NEXTONMISS;
	union drm_wait_vblank *wait = arg;
	const struct card *card = file->card;
	const uint32_t type = wait->request.type, given = wait->request.sequence;
	uint64_t sequence = card->sequence;

	/* The other bits of WAIT_VBLANK's type ask for a signal, or for a second CRTC. */
	if ((type & ~known) || !card->scanout.active)
		return -EINVAL;
	/* An absolute sequence number has 32 bits, and is widened to the nearest 64-bit one. */
	if (type & _DRM_VBLANK_RELATIVE)
		sequence += given;
	else
		sequence += (uint64_t)(int32_t)(given - (uint32_t)card->sequence);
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
	struct drm_crtc_get_sequence *out = arg;
	const struct card *card = file->card;

	if (out->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if (!card->scanout.active)
		return -EINVAL;
	out->active = 1;
	out->sequence = card->sequence;
	out->sequence_ns = card->sequence_ns;
	return 0;
}

int card_crtc_queue_sequence_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_crtc_queue_sequence *request = arg;
	const struct card *card = file->card;
	const uint32_t known = DRM_CRTC_SEQUENCE_RELATIVE | DRM_CRTC_SEQUENCE_NEXT_ON_MISS;
	uint64_t sequence = request->sequence;

	if (request->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if ((request->flags & ~known) || !card->scanout.active)
		return -EINVAL;
	if (request->flags & DRM_CRTC_SEQUENCE_RELATIVE)
		sequence += card->sequence;
	if (has_passed(card, sequence)) {
		sequence = card->sequence;
		if (request->flags & DRM_CRTC_SEQUENCE_NEXT_ON_MISS)
			sequence++;
	}
	request->sequence = sequence;
	return add_waiter((struct card_waiter){
		.file = file,
		.event_type = DRM_EVENT_CRTC_SEQUENCE,
		.sequence = sequence,
		.user_data = request->user_data,
	});
}
