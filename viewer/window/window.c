/*
 * The viewer's SDL window, and an event loop that sleeps until there is input, there is something
 * new to show, or the next post is due.
 */
#include <math.h>

#include "io/text.h"
#include "viewer/clock.h"
#include "viewer/watch.h"
#include "viewer/window/desktop.h"
#include "viewer/window/draw.h"
#include "viewer/window/waker.h"

enum {
	RETRY_MS = 1000
};

struct window {
	struct app app;
	struct canvas canvas;
	SDL_Window *window;
	SDL_Renderer *renderer;
	SDL_Texture *texture;
	double pixels_per_unit; /* Pixels per unit of SDL's window and mouse coordinates. */
	double wanted_scale;

	struct waker waker;
	/* Whether inotify watches all of the scene's files. If not, the files are polled. */
	bool watching;
	/*
	 * How many times the viewer had reloaded the scene when the inotify watches were last set.
	 */
	uint32_t n_reloads;
};

static void renew_watches(struct window *window)
{
	const struct app *app = &window->app;

	window->n_reloads = app->n_reloads;
	window->watching = true;
	if (app->document->scene_path)
		window->watching = files_watch(window->waker.inotify, app->document->scene_path,
					       app->document->scene);
}

static bool fail_sdl(struct error *error)
{
	return fail_with(error, "cannot open a window: %s", SDL_GetError());
}

static bool fit_to_window(struct window *window, struct error *error)
{
	int units_w, w, h;

	SDL_GetWindowSize(window->window, &units_w, NULL);
	if (SDL_GetRendererOutputSize(window->renderer, &w, &h) != 0)
		return fail_sdl(error);
	if (window->texture && w == window->canvas.surface->w && h == window->canvas.surface->h)
		return true;

	window->pixels_per_unit = (double)w / MAX(units_w, 1);

	/*
	 * A tiling window manager may ignore the window's minimum size, in which case the whole
	 * interface is scaled down.
	 */
	const double wanted = window->pixels_per_unit > 1 && !window->app.options.scale
				      ? window->pixels_per_unit
				      : window->wanted_scale;
	const double scale = fmax(fmin(wanted, fmin((double)w / (double)MIN_WINDOW_W,
						    (double)h / (double)MIN_WINDOW_H)),
				  0.5);

	if (window->texture)
		SDL_DestroyTexture(window->texture);
	window->texture = SDL_CreateTexture(window->renderer, SDL_PIXELFORMAT_RGB888,
					    SDL_TEXTUREACCESS_STREAMING, w, h);
	app_resize(&window->app, w, h, scale);
	if (!window->texture)
		return fail_sdl(error);
	return canvas_resize(&window->canvas, w, h, scale, error);
}

bool viewer_can_open(struct error *error)
{
	SDL_SetHintWithPriority(SDL_HINT_NO_SIGNAL_HANDLERS, "1", SDL_HINT_OVERRIDE);
	if (desktop_start())
		return true;
	SDL_Quit();
	return fail_with(error,
			 "there is no display to open a window on; `--record SCENE` keeps the "
			 "frames to view later, and `-o DIRECTORY` writes them as PNG files");
}

static void destroy_sdl_window(struct window *window)
{
	if (window->renderer)
		SDL_DestroyRenderer(window->renderer);
	if (window->window)
		SDL_DestroyWindow(window->window);
}

/*
 * Creates a hidden SDL window and its renderer. The window's size in SDL's coordinates is the size
 * in the viewer's options times `units_per_point`.
 */
static bool create_sdl_window(struct window *window, const char *title, double units_per_point)
{
	const struct viewer_options *options = &window->app.options;

	window->window = SDL_CreateWindow(
		title, SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED,
		(int)(options->width * units_per_point), (int)(options->height * units_per_point),
		SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI | SDL_WINDOW_HIDDEN);
	if (!window->window)
		return false;
	window->renderer = SDL_CreateRenderer(window->window, -1, 0);
	if (!window->renderer)
		return false;
	SDL_SetWindowMinimumSize(window->window,
				 (int)((double)MIN_WINDOW_W * fmin(units_per_point, 1)),
				 (int)((double)MIN_WINDOW_H * fmin(units_per_point, 1)));
	return true;
}

/*
 * Creates the window at the wanted scale. --scale counts pixels, but on a scaled Wayland output
 * SDL's units are larger than pixels. Only an existing window can tell by how much, and SDL 2.26
 * loses a resize that comes before the first frame, so the window may be created twice.
 */
static bool create_scaled_window(struct window *window, const char *title)
{
	int units_w, pixels_w;

	if (!create_sdl_window(window, title, window->wanted_scale))
		return false;
	if (SDL_GetRendererOutputSize(window->renderer, &pixels_w, NULL) != 0)
		return false;
	SDL_GetWindowSize(window->window, &units_w, NULL);
	if (!window->app.options.scale || pixels_w <= units_w)
		return true;
	destroy_sdl_window(window);
	return create_sdl_window(window, title, window->wanted_scale * units_w / pixels_w);
}

static bool open_window(struct window *window, struct error *error)
{
	const struct viewer_options *options = &window->app.options;

	if (options->live) {
		if (!viewer_can_open(error))
			return false;
	} else if (!desktop_start()) {
		return fail_with(error,
				 "there is no display to open a window on; `malidp-sim render %s` "
				 "writes the frames as PNG files, and `view --screenshot FILE` "
				 "draws the window into one",
				 options->path);
	}

	window->wanted_scale = options->scale ? options->scale : desktop_scale();

	char *name = text_to_utf8(path_name(window->app.document->title));
	char title[256];

	snprintf(title, sizeof(title), "%.200s - malidp-sim", name ? name : "");
	free(name);
	if (!create_scaled_window(window, title))
		return fail_sdl(error);
	SDL_ShowWindow(window->window);
	if (!waker_start(&window->waker, window->app.wake, error))
		return false;
	renew_watches(window);
	return fit_to_window(window, error);
}

static void close_window(struct window *window)
{
	waker_stop(&window->waker);
	destroy_sdl_window(window);
}

/*
 * Handles the keys that have no character. Characters arrive as SDL_TEXTINPUT events, which follow
 * the keyboard layout.
 */
static void on_key(struct app *app, const SDL_Keysym *key)
{
	static const int32_t keys[][2] = {
		{ SDLK_LEFT, KEY_LEFT },     { SDLK_RIGHT, KEY_RIGHT }, { SDLK_UP, KEY_UP },
		{ SDLK_DOWN, KEY_DOWN },     { SDLK_HOME, KEY_HOME },	{ SDLK_END, KEY_END },
		{ SDLK_ESCAPE, KEY_ESCAPE }, { SDLK_TAB, '\t' },	{ SDLK_PAGEUP, ',' },
		{ SDLK_PAGEDOWN, '.' },	     { SDLK_F1, '?' },
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (keys[i][0] == key->sym && !(key->mod & KMOD_ALT))
			app_key(app, keys[i][1], key->mod & KMOD_SHIFT, clock_now_ns());
	}
}

static void type_keys(struct app *app, const char *text)
{
	for (; *text; text++)
		app_key(app, (uint8_t)*text, false, clock_now_ns());
}

static void on_event(struct window *window, const SDL_Event *event)
{
	struct app *app = &window->app;
	const double unit = window->pixels_per_unit;

	switch (event->type) {
	case SDL_QUIT:
		app->quit = true;
		break;
	case SDL_KEYDOWN:
		on_key(app, &event->key.keysym);
		break;
	case SDL_TEXTINPUT:
		type_keys(app, event->text.text);
		break;
	case SDL_MOUSEMOTION:
		app_mouse_move(app, event->motion.x * unit, event->motion.y * unit);
		break;
	case SDL_MOUSEBUTTONDOWN:
	case SDL_MOUSEBUTTONUP:
		app_mouse_move(app, event->button.x * unit, event->button.y * unit);
		app_mouse_button(app, event->type == SDL_MOUSEBUTTONDOWN, clock_now_ns());
		break;
	case SDL_MOUSEWHEEL:
		app_wheel(app, event->wheel.y);
		break;
	case SDL_WINDOWEVENT:
		if (event->window.event == SDL_WINDOWEVENT_LEAVE && app->drag == DRAG_NONE)
			app_mouse_move(app, -1, -1);
		break;
	case SDL_USEREVENT:
		if (event->user.code == WOKEN_BY_FILES)
			app_poll_files(app);
		break;
	default:
		break;
	}
}

static bool present(struct window *window, struct error *error)
{
	if (!fit_to_window(window, error))
		return false;
	draw_window(&window->canvas, &window->app);
	SDL_UpdateTexture(window->texture, NULL, window->canvas.surface->pixels,
			  window->canvas.surface->pitch);
	SDL_RenderCopy(window->renderer, window->texture, NULL, NULL);
	SDL_RenderPresent(window->renderer);
	return true;
}

/*
 * Returns how many milliseconds the event loop may sleep, or -1 for no limit. `due_ns` is when
 * playback next has to advance, from app_tick().
 */
static int event_timeout_ms(const struct window *window, int64_t due_ns)
{
	if (due_ns >= 0)
		return clamp((due_ns - clock_now_ns() + NS_PER_MS - 1) / NS_PER_MS, 0, RETRY_MS);
	if (!window->watching || *window->app.error_text)
		return RETRY_MS;
	return -1;
}

static bool run_loop(struct window *window, struct error *error)
{
	struct app *app = &window->app;

	for (app_update(app); !app->quit; app_update(app)) {
		const int64_t due_ns = app_tick(app, clock_now_ns());

		/*
		 * Once the running program has ended, the thread that served it no longer reads
		 * signals, so the viewer has to act on Ctrl-C.
		 */
		if (app->document->status.ended && waker_signal_is_pending(&window->waker))
			break;
		if (window->n_reloads != app->n_reloads)
			renew_watches(window);
		if (!present(window, error))
			return false;

		const int wait_ms = event_timeout_ms(window, due_ns);
		SDL_Event event;
		bool more = SDL_WaitEventTimeout(&event, wait_ms);

		if (!more && wait_ms == RETRY_MS)
			app_poll_files(app);
		for (; more; more = SDL_PollEvent(&event))
			on_event(window, &event);
	}
	return true;
}

static bool take_screenshot(struct window *window, struct error *error)
{
	const struct viewer_options *options = &window->app.options;
	const int32_t scale = (int32_t)MAX(options->scale, 1), w = (int32_t)options->width * scale,
		      h = (int32_t)options->height * scale;

	app_resize(&window->app, w, h, scale);
	if (!files_allow_screenshot(options->path, window->app.document->scene, options->screenshot,
				    error))
		return false;
	if (!canvas_resize(&window->canvas, w, h, scale, error))
		return false;
	/*
	 * Press the keys from --keys here, because scrolling needs the height of the side panel's
	 * list, which is known only after drawing.
	 */
	window->app.keys = NULL;
	app_wait_until_idle(&window->app);
	for (const char *key = options->keys; key && *key; key++) {
		if (*key == ']')
			draw_window(&window->canvas, &window->app);
		app_key(&window->app, (uint8_t)*key, false, 0);
		app_wait_until_idle(&window->app);
	}
	draw_window(&window->canvas, &window->app);
	return canvas_save(&window->canvas, options->screenshot, error);
}

static bool run_app(struct window *window, const struct viewer_options *options,
		    struct error *error)
{
	if (!app_init(&window->app, options, error))
		return false;
	if (options->screenshot)
		return take_screenshot(window, error);
	if (!open_window(window, error))
		return false;
	return run_loop(window, error);
}

static bool run_window(const struct viewer_options *options, struct error *error)
{
	if (options->width < MIN_WINDOW_W || options->height < MIN_WINDOW_H)
		return fail_with(error, "the window must be at least %dx%d", MIN_WINDOW_W,
				 MIN_WINDOW_H);
	if (TTF_Init() != 0)
		return fail_sdl(error);

	struct window window = { .window = NULL };
	const bool ok = run_app(&window, options, error);

	close_window(&window);
	canvas_finish(&window.canvas);
	app_finish(&window.app);
	TTF_Quit();
	return ok;
}

bool viewer_run(const struct viewer_options *options, struct error *error)
{
	const bool ok = run_window(options, error);

	if (options->live)
		options->live->quit = true;
	SDL_Quit();
	return ok;
}
