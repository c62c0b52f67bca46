/*
 * A KMS program that does what its arguments say, for the tests and benchmarks of `run`. Each step
 * is a word and a number. Frame N is filled with the grey N, on every plane.
 */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "kms/object.h"
#include "tests/clients/dumb.h"

enum {
	N_PLANES = 4
};

struct flipper {
	int card;
	uint32_t w, h, n_planes, n_frames;
	struct dumb buffers[N_PLANES][2];
	uint32_t fbs[N_PLANES][2];
};

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Turns on `n` planes. The overlays are translucent, so that no plane hides those below it. */
static void use_planes(struct flipper *flipper, uint32_t n)
{
	flipper->n_planes = MIN(n, N_PLANES);
	for (uint32_t i = 0; i < 2 * flipper->n_planes; i++) {
		struct dumb *dumb = &flipper->buffers[i / 2][i % 2];

		if (dumb->pixels)
			continue;
		*dumb = dumb_create(flipper->card, flipper->w, flipper->h);
		if (drmModeAddFB(flipper->card, flipper->w, flipper->h, i < 2 ? 24 : 32, 32,
				 dumb->pitch, dumb->handle, &flipper->fbs[i / 2][i % 2]))
			give_up("ADDFB");
	}
}

static drmModeAtomicReq *next_frame(const struct flipper *flipper, uint32_t src_x)
{
	drmModeAtomicReq *request = drmModeAtomicAlloc();

	for (uint32_t plane = 0; plane < flipper->n_planes; plane++) {
		const uint32_t values[][2] = {
			{ PROP_FB_ID, flipper->fbs[plane][flipper->n_frames % 2] },
			{ PROP_CRTC_ID, KMS_ID_CRTC },
			{ PROP_CRTC_W, flipper->w },
			{ PROP_CRTC_H, flipper->h },
			{ PROP_SRC_X, src_x << 16 },
			{ PROP_SRC_W, flipper->w << 16 },
			{ PROP_SRC_H, flipper->h << 16 },
		};

		for (size_t i = 0; i < ARRAY_SIZE(values); i++)
			drmModeAtomicAddProperty(request, KMS_ID_PLANE + plane,
						 KMS_PROPERTY_OBJECT_ID(values[i][0]),
						 values[i][1]);
	}
	return request;
}

static void commit(const struct flipper *flipper, uint32_t src_x, uint32_t flags)
{
	drmModeAtomicReq *request = next_frame(flipper, src_x);

	if (-drmModeAtomicCommit(flipper->card, request, flags, NULL) != (src_x ? ENOSPC : 0))
		give_up("ATOMIC");
	drmModeAtomicFree(request);
}

/* Shows `n` frames, and prints how many vblanks they took. */
static void flip(struct flipper *flipper, uint32_t n)
{
	struct drm_event_vblank event = { 0 };
	uint32_t first = 0;

	for (uint32_t i = 0; i < n; i++) {
		const uint8_t grey = (uint8_t)++flipper->n_frames;

		for (uint32_t plane = 0; plane < flipper->n_planes; plane++) {
			const struct dumb *dumb = &flipper->buffers[plane][flipper->n_frames % 2];

			memset(dumb->pixels, grey, (size_t)dumb->pitch * flipper->h);
		}
		commit(flipper, 0, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
		if (read(flipper->card, &event, sizeof(event)) != sizeof(event))
			give_up("read");
		first = i ? first : event.sequence;
	}
	printf("vblanks %u\n", event.sequence - first + 1);
}

static void reject(struct flipper *flipper, uint32_t n)
{
	while (n-- > 0)
		commit(flipper, 2, 0);
}

static void fail_tests(struct flipper *flipper, uint32_t n)
{
	while (n-- > 0)
		commit(flipper, 2, DRM_MODE_ATOMIC_TEST_ONLY);
}

static double time_round_trips(uint32_t n)
{
	int ends[2];
	char byte = 0;

	if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
		give_up("socketpair");
	if (fork() == 0) {
		close(ends[0]);
		while (read(ends[1], &byte, 1) == 1 && write(ends[1], &byte, 1) == 1)
			;
		_exit(0);
	}

	const double start = now();

	while (n-- > 0) {
		if (write(ends[0], &byte, 1) != 1 || read(ends[0], &byte, 1) != 1)
			give_up("a round trip");
	}
	close(ends[0]);
	close(ends[1]);
	return now() - start;
}

/*
 * Prints the microseconds that a TEST_ONLY commit takes, and those of a bare round trip to another
 * process.
 */
static void time_tests(struct flipper *flipper, uint32_t n)
{
	const double start = now();

	for (uint32_t i = 0; i < n; i++)
		commit(flipper, 0, DRM_MODE_ATOMIC_TEST_ONLY);

	const double tests = now() - start;

	printf("microseconds %.2f %.2f\n", tests * 1e6 / n, time_round_trips(n) * 1e6 / n);
}

static void remove_plane(struct flipper *flipper, uint32_t plane)
{
	if (drmModeSetPlane(flipper->card, KMS_ID_PLANE + plane, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0))
		give_up("SETPLANE");
}

/*
 * Sets one of the connector's modes, which must be no larger than the mode that the program started
 * in.
 */
static void set_mode(struct flipper *flipper, uint32_t index)
{
	uint32_t id = KMS_ID_CONNECTOR;
	drmModeConnector *connector = drmModeGetConnector(flipper->card, id);

	if (!connector ||
	    drmModeSetCrtc(flipper->card, KMS_ID_CRTC, flipper->fbs[0][flipper->n_frames % 2], 0, 0,
			   &id, 1, &connector->modes[index]))
		give_up("SETCRTC");
	flipper->w = connector->modes[index].hdisplay;
	flipper->h = connector->modes[index].vdisplay;
	drmModeFreeConnector(connector);
}

/*
 * Sends a signal to a child that makes ioctls endlessly, so the signal most likely arrives during
 * an ioctl.
 */
static void signal_child(struct flipper *flipper, uint32_t number)
{
	const pid_t child = fork();

	while (child == 0 && getppid() != 1)
		commit(flipper, 0, DRM_MODE_ATOMIC_TEST_ONLY);
	usleep(20000);
	kill(child, (int)number);
	printf("child %d\n", child);
}

static void ignore(struct flipper *flipper UNUSED, uint32_t number)
{
	signal((int)number, SIG_IGN);
}

static void send_signal(struct flipper *flipper UNUSED, uint32_t number)
{
	raise((int)number);
}

static void wait_seconds(struct flipper *flipper UNUSED, uint32_t seconds)
{
	printf("waiting %d %s\n", getpid(), getenv("XDG_RUNTIME_DIR"));
	sleep(seconds);
}

static void end(struct flipper *flipper UNUSED, uint32_t status)
{
	exit((int)status);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *word;
		void (*run)(struct flipper *flipper, uint32_t number);
	} steps[] = {
		{ "planes", use_planes },     { "flip", flip },
		{ "reject", reject },	      { "fail-tests", fail_tests },
		{ "time-tests", time_tests }, { "remove", remove_plane },
		{ "mode", set_mode },	      { "signal-child", signal_child },
		{ "ignore", ignore },	      { "raise", send_signal },
		{ "wait", wait_seconds },     { "exit", end },
	};
	struct flipper flipper = { .card = open_card() };
	drmModeCrtc *crtc = drmModeGetCrtc(flipper.card, KMS_ID_CRTC);

	if (!crtc || drmSetClientCap(flipper.card, DRM_CLIENT_CAP_ATOMIC, 1))
		give_up("the card");
	flipper.w = crtc->mode.hdisplay;
	flipper.h = crtc->mode.vdisplay;
	drmModeFreeCrtc(crtc);
	setvbuf(stdout, NULL, _IOLBF, 0);
	use_planes(&flipper, 1);
	for (int i = 1; i + 1 < argc; i += 2) {
		size_t step = 0;

		while (strcmp(steps[step].word, argv[i]) != 0) {
			if (++step == ARRAY_SIZE(steps))
				give_up(argv[i]);
		}
		steps[step].run(&flipper, (uint32_t)strtoul(argv[i + 1], NULL, 10));
	}
	return 0;
}
