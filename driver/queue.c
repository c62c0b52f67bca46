#include "driver/queue.h"

int64_t queue_frame_start(const struct queue *queue, const struct drm_mode_modeinfo *mode,
			  uint64_t frame)
{
	return queue->epoch_ns + (int64_t)mode_cycles_to_ns(mode, frame * mode_frame_cycles(mode));
}

int64_t queue_flip(struct queue *queue, const struct drm_mode_modeinfo *mode, int64_t ready_ns)
{
	/*
	 * Estimate the number of the flip's frame, erring on the early side, and then step forward
	 * to the exact frame.
	 */
	const double estimate =
		(double)(ready_ns - queue->epoch_ns) / 1e9 * mode_refresh_hz(mode) - 2;
	uint64_t frame =
		estimate > (double)queue->next_frame ? (uint64_t)estimate : queue->next_frame;

	while (queue_frame_start(queue, mode, frame) < ready_ns)
		frame++;
	queue->next_frame = frame + 1;
	return queue_frame_start(queue, mode, frame);
}

void queue_leave_mode(struct queue *queue, const struct drm_mode_modeinfo *mode)
{
	*queue = (struct queue){ .epoch_ns = queue_frame_start(queue, mode, queue->next_frame) };
}
