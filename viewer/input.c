/* Handles the viewer's keyboard and mouse input. Each button in the window acts as a key press. */
#include <math.h>

#include "viewer/app.h"

static void toggle_play(struct app *app, int64_t now_ns)
{
	const struct document *document = app->document;

	app->playing = !app->playing;
	if (!document_has_timeline(document))
		return;
	if (app->playing && document->wanted + 1 == document->n_posts)
		app_seek(app, 0);
	app->play_origin_ns = now_ns - document->post_index[document->wanted].ns;
}

static void go_to(struct app *app, int64_t post)
{
	app->playing = false;
	app_seek(app, post);
}

static void move_pin(struct app *app, int32_t dx, int32_t dy)
{
	const struct drm_mode_modeinfo *mode = &app->document->mode;

	/*
	 * If no pixel is pinned for inspection yet, start from the pixel under the mouse if the
	 * mouse is on the frame, or else from the middle of the frame.
	 */
	if (!app->pinned) {
		app->pin = (struct point){ mode->hdisplay / 2U, mode->vdisplay / 2U };
		if (app_shows_screen(app))
			app_focused_pixel(app, &app->pin);
	}
	app->pinned = true;
	app->pin.x = (uint32_t)clamp((int64_t)app->pin.x + dx, 0, mode->hdisplay - 1);
	app->pin.y = (uint32_t)clamp((int64_t)app->pin.y + dy, 0, mode->vdisplay - 1);
	if (app_shows_screen(app))
		camera_reveal(&app->camera, app->pin.x, app->pin.y);
}

/*
 * Zooms about the pixel that the user has pinned or, if there is none, about the middle of the
 * viewport.
 */
static void zoom_by_key(struct app *app, double zoom)
{
	const struct rect pixel = { (int32_t)app->pin.x, (int32_t)app->pin.y, 1, 1 };
	const bool pinned = app->pinned && app_shows_screen(app);
	const struct rect about =
		pinned ? camera_screen_rect(&app->camera, pixel) : app->camera.viewport;

	camera_zoom_to(&app->camera, zoom, about.x + about.w / 2.0, about.y + about.h / 2.0);
	if (pinned)
		camera_reveal(&app->camera, app->pin.x, app->pin.y);
}

static void scroll_by(struct app *app, int32_t points)
{
	app->scroll = clamp((int64_t)app->scroll + points, 0,
			    MAX(app->list_height - app->layout.list.h, 0));
}

/*
 * Selects the next layer up or down the side panel's list, which has the top layer first, and
 * scrolls to it.
 */
static void select_next(struct app *app, bool upward)
{
	const uint32_t n = document_n_layers(app->document);
	const int32_t current = app_selected_layer(app);

	if (n == 0)
		return;

	uint32_t next = upward ? 0 : n - 1;

	if (current != NO_LAYER)
		next = (current + (upward ? 1 : n - 1)) % n;

	const struct rect card = layout_layer_card(&app->layout, n - 1 - next, app->scroll).whole,
			  list = app->layout.list;

	app->selected = document_layer_key(app->document, next);
	scroll_by(app, MIN(card.y - list.y, 0) + MAX(card.y + card.h - list.y - list.h, 0));
}

static void show_all(struct app *app)
{
	app->hidden = 0;
	app->solo = NO_LAYER;
}

/*
 * Handles the keys that choose a view, or select or hide a layer. Returns whether the picture has
 * to be rebuilt.
 */
static bool picture_key(struct app *app, int32_t key, bool shift)
{
	if ((key == 'h' || key == 'o') && !document_state(app->document))
		return false;
	if ((key == 'h' || key == 'o') && app_selected_layer(app) == NO_LAYER)
		select_next(app, false);

	if (key >= '1' && key < '1' + N_VIEWS)
		app->view = (enum view_kind)(key - '1');
	else if (key == '\t' || key == 'n')
		select_next(app, shift);
	else if (key == 'h' && app_selected_layer(app) != NO_LAYER)
		app->hidden ^= 1U << app->selected;
	else if (key == 'o')
		app->solo = app->solo == app->selected ? NO_LAYER : app->selected;
	else if (key == 'a')
		show_all(app);
	else
		return false;
	return true;
}

static void escape(struct app *app)
{
	if (app->help)
		app->help = false;
	else if (app->search_direction)
		app->search_direction = 0;
	else if (app->pinned)
		app->pinned = false;
	else if (app->view != VIEW_SOURCE)
		app->selected = NO_LAYER;
}

void app_key(struct app *app, int32_t key, bool shift, int64_t now_ns)
{
	const int32_t step = shift ? 10 : 1;
	const int64_t post = app->document->wanted;

	app->notice[0] = '\0';
	switch (key) {
	case KEY_LEFT:
	case KEY_RIGHT:
		move_pin(app, key == KEY_LEFT ? -step : step, 0);
		break;
	case KEY_UP:
	case KEY_DOWN:
		move_pin(app, 0, key == KEY_UP ? -step : step);
		break;
	case ',':
	case '.':
		go_to(app, key == ',' ? post - 1 : post + 1);
		break;
	case KEY_HOME:
	case KEY_END:
		go_to(app, key == KEY_HOME ? 0 : INT32_MAX);
		break;
	case 'p':
	case 'P':
		app->playing = false;
		app->search_direction = key == 'p' ? 1 : -1;
		break;
	case '[':
	case ']':
		scroll_by(app, (key == '[' ? -1 : 1) * app->layout.list.h / 2);
		break;
	case ' ':
		toggle_play(app, now_ns);
		break;
	case 'l':
		app->looping = !app->looping;
		break;
	case 'f':
		camera_fit(&app->camera);
		break;
	case '0':
		zoom_by_key(app, 1);
		break;
	case '+':
	case '=':
	case '-':
		zoom_by_key(app, camera_step_zoom(&app->camera, key == '-' ? -1 : 1));
		break;
	case 'b':
		app->outlines = !app->outlines;
		break;
	case 'r':
		app_reload(app);
		break;
	case 's':
		app_save_frame(app);
		break;
	case '?':
		app->help = !app->help;
		break;
	case KEY_ESCAPE:
		escape(app);
		break;
	case 'q':
		app->quit = true;
		break;
	default:
		if (picture_key(app, key, shift))
			app_refresh(app);
	}
}

static bool mouse_is_in(const struct app *app, struct rect rect)
{
	return rect_has_point(rect_scaled(rect, app->scale), (int32_t)app->mouse_x,
			      (int32_t)app->mouse_y);
}

static void scrub(struct app *app)
{
	const uint32_t post = layout_post_at(&app->layout, (int32_t)(app->mouse_x / app->scale),
					     app->document->n_posts);

	if (post != app->document->wanted || app->playing)
		go_to(app, post);
}

void app_mouse_move(struct app *app, double x, double y)
{
	enum {
		CLICK_SLACK = 4
	};

	/*
	 * Until the mouse has moved far enough with its button down to start a drag, it counts as
	 * being where the button was pressed.
	 */
	if (app->drag == DRAG_UNDECIDED &&
	    hypot(x - app->mouse_x, y - app->mouse_y) < (double)CLICK_SLACK * app->scale)
		return;
	if (app->drag == DRAG_UNDECIDED || app->drag == DRAG_PAN) {
		app->drag = DRAG_PAN;
		camera_pan(&app->camera, x - app->mouse_x, y - app->mouse_y);
	}
	app->mouse_x = x;
	app->mouse_y = y;
	if (app->drag == DRAG_SCRUB)
		scrub(app);
}

static void press_card(struct app *app, int64_t now_ns)
{
	const uint32_t n = document_n_layers(app->document);

	for (uint32_t row = 0; row < n; row++) {
		const struct layer_card card = layout_layer_card(&app->layout, row, app->scroll);

		if (!mouse_is_in(app, card.whole))
			continue;
		app->selected = document_layer_key(app->document, n - 1 - row);
		if (document_state(app->document) &&
		    (mouse_is_in(app, card.hide) || mouse_is_in(app, card.solo)))
			app_key(app, mouse_is_in(app, card.hide) ? 'h' : 'o', false, now_ns);
		else
			app_refresh(app);
	}
}

bool app_has_button(const struct app *app, enum button button)
{
	return document_has_timeline(app->document) ||
	       (button != BUTTON_BACK && button != BUTTON_LOOP);
}

static void press(struct app *app, int64_t now_ns)
{
	static const char keys[N_BUTTONS + 1] = "1234567f0b?, .l";
	const struct layout layout = app->layout;

	if (app->help) {
		app->help = false;
		return;
	}
	for (enum button i = 0; i < N_BUTTONS; i++) {
		if (app_has_button(app, i) && mouse_is_in(app, layout.buttons[i]))
			app_key(app, keys[i], false, now_ns);
	}
	if (mouse_is_in(app, layout.stage))
		app->drag = DRAG_UNDECIDED;
	if (mouse_is_in(app, layout.list))
		press_card(app, now_ns);
	if (document_has_timeline(app->document) &&
	    mouse_is_in(app, (struct rect){ layout.track.x, layout.footer.y, layout.track.w,
					    layout.footer.h })) {
		app->drag = DRAG_SCRUB;
		scrub(app);
	}
}

void app_mouse_button(struct app *app, bool down, int64_t now_ns)
{
	const bool click = app->drag == DRAG_UNDECIDED && !down;

	app->drag = DRAG_NONE;
	if (down)
		press(app, now_ns);
	/*
	 * A click on the picture pins a pixel for inspection, and a click beside the picture unpins
	 * it.
	 */
	if (click && app_shows_screen(app)) {
		app->pinned = false;
		app->pinned = app_focused_pixel(app, &app->pin);
	}
}

void app_wheel(struct app *app, int32_t steps)
{
	if (mouse_is_in(app, app->layout.list))
		scroll_by(app, -3 * LINE * steps);
	else if (mouse_is_in(app, app->layout.footer) && document_has_timeline(app->document))
		go_to(app, (int64_t)app->document->wanted - steps);
	else if (mouse_is_in(app, app->layout.stage) && steps != 0)
		camera_zoom_to(&app->camera, camera_step_zoom(&app->camera, steps), app->mouse_x,
			       app->mouse_y);
}
