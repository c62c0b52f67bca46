/*
 * Draws the side panel: whether the post was accepted, and a card for each of its layers from the
 * top down.
 */
#include "replay/report/describe.h"
#include "viewer/source.h"
#include "viewer/window/draw.h"

static void draw_heading(struct canvas *canvas, const struct app *app)
{
	const struct document *document = app->document;
	const struct outcome *outcome = &document->outcome;
	const struct malidp_image *frame = outcome->frame;
	const char *name = outcome->name;
	const struct rect area = app->layout.heading;
	const struct rect first = { area.x + PAD, area.y + PAD, area.w - 2 * PAD, LINE },
			  second = { first.x, first.y + LINE, first.w, LINE };
	const uint32_t n = outcome->n_diagnostics;

	canvas_clip(canvas, area);
	canvas_fill(canvas, area, COLOR_PANEL);
	canvas_text(canvas, first, PEN(FONT_BOLD, COLOR_TEXT), "%s %u%s%s", document->post_label,
		    document->post, name ? ": " : "", name ? name : "");
	if (!document->played && (document->busy || !*app->error_text))
		canvas_text(canvas, second, PEN(FONT_TEXT, COLOR_DIM), "Waiting to be shown");
	else if (!document->played)
		canvas_text(canvas, second, PEN(FONT_TEXT, COLOR_BAD), "Could not be played");
	else if (outcome->error)
		canvas_text(canvas, second, PEN(FONT_BOLD, COLOR_BAD), "Rejected with %s",
			    errno_name(outcome->error));
	else if (n > 0)
		canvas_text(canvas, second, PEN(FONT_TEXT, COLOR_WARNING),
			    "Accepted with %u warning%s", n, n > 1 ? "s" : "");
	else
		canvas_text(canvas, second, PEN(FONT_TEXT, COLOR_GOOD), "Accepted");
	if (document_state(document) && frame)
		canvas_text(canvas, second, (struct pen){ FONT_MONO, COLOR_DIM, ALIGN_RIGHT },
			    "crc %08x", frame->crc);
}

/*
 * Draws the part of a layer's card in the side panel that is the same for accepted and rejected
 * posts. Returns the rectangle of the card's first line.
 */
static struct rect start_card(struct canvas *canvas, const struct app *app, uint32_t index,
			      struct layer_card card, uint32_t accent, uint32_t color)
{
	const struct document *document = app->document;
	const char *engine = document_engine_name(document, index);
	const int32_t indent = canvas_text_width(canvas, FONT_BOLD, engine) + 8;
	const struct rect line = { card.whole.x + 10, card.whole.y + 5, card.whole.w - 16, LINE };
	const int32_t end = document_state(document) ? card.hide.x - 4 : line.x + line.w;

	canvas_fill(canvas, card.whole,
		    document_layer_key(document, index) == app->selected ? COLOR_SELECTED
									 : COLOR_RAISED);
	canvas_fill(canvas, (struct rect){ card.whole.x, card.whole.y, 3, card.whole.h }, accent);
	canvas_text(canvas, line, PEN(FONT_BOLD, accent), "%s", engine);
	canvas_text(canvas, (struct rect){ line.x + indent, line.y, end - line.x - indent, LINE },
		    PEN(FONT_TEXT, color), "%s", document_layer_name(document, index));
	return line;
}

static void draw_requested_card(struct canvas *canvas, const struct app *app, uint32_t index,
				struct layer_card card)
{
	const struct outcome *outcome = &app->document->outcome;
	const struct requested_layer *layer = &app->document->requested.items[index];
	struct rect line =
		start_card(canvas, app, index, card, engine_color(layer->engine), COLOR_TEXT);

	line.y += LINE;
	canvas_text(canvas, line, PEN(FONT_TEXT, COLOR_TEXT), "%s" ARROW "%s",
		    describe_rect(layer->crop).text, describe_rect(layer->dst).text);
	line.y += LINE;
	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct diagnostic *diagnostic = &outcome->diagnostics[i];

		if (diagnostic->public.severity != MALIDP_SEVERITY_ERROR ||
		    diagnostic->location.buffer != (int32_t)layer->index)
			continue;
		canvas_text(canvas, line, (struct pen){ FONT_BOLD, COLOR_BAD, ALIGN_RIGHT }, "%s",
			    diagnostic->public.rule);
		line.w -= canvas_text_width(canvas, FONT_BOLD, diagnostic->public.rule) + 6;
		break;
	}
	canvas_text(canvas, line, PEN(FONT_TEXT, COLOR_DIM), "%s" DOT "%s", layer->format,
		    layer->afbc ? "AFBC" : "linear");
}

static void draw_card(struct canvas *canvas, const struct app *app, uint32_t index,
		      struct layer_card card)
{
	const struct outcome *outcome = &app->document->outcome;
	const struct hw_layer *layer = &outcome->state->layers[index];
	const int32_t key = document_layer_key(app->document, index);
	const uint32_t color = app->shown.layers[index].shown ? COLOR_TEXT : COLOR_DIM;
	const struct phrase bytes = describe_bytes(outcome->model->layer_bytes[index]);
	struct rect line = start_card(canvas, app, index, card, engine_color(layer->engine), color);

	draw_button(canvas, card.hide, app->hidden >> key & 1, "hide");
	draw_button(canvas, card.solo, app->solo == key, "solo");

	line.y += LINE;
	canvas_text(canvas, line, PEN(FONT_TEXT, color), "%s" ARROW "%s%s%s",
		    describe_rect(whole_source_of(outcome, index).crop).text,
		    describe_placement(layer).text, layer->transform ? DOT : "",
		    layer->transform ? describe_transform(outcome->driver, layer->transform).text
				     : "");

	line.y += LINE;
	canvas_text(canvas, line, (struct pen){ FONT_TEXT, COLOR_DIM, ALIGN_RIGHT }, "%s",
		    bytes.text);
	line.w -= canvas_text_width(canvas, FONT_TEXT, bytes.text) + 6;
	canvas_text(canvas, line, PEN(FONT_TEXT, COLOR_DIM), "%s" DOT "%s" DOT "%s",
		    outcome->driver->format_name(layer->source.format), describe_afbc(layer).text,
		    describe_blend(outcome->driver, layer).text);
}

int32_t draw_panel(struct canvas *canvas, const struct app *app)
{
	const struct hw_state *state = document_state(app->document);
	const struct rect list = app->layout.list;
	const uint32_t n_layers = document_n_layers(app->document);
	struct rect line = { list.x + PAD,
			     layout_layer_card(&app->layout, n_layers, app->scroll).whole.y +
				     (n_layers ? 8 : 0),
			     list.w - 2 * PAD, LINE };

	draw_heading(canvas, app);
	canvas_clip(canvas, list);
	canvas_fill(canvas, list, COLOR_PANEL);
	for (uint32_t row = 0; row < n_layers; row++) {
		const struct layer_card card = layout_layer_card(&app->layout, row, app->scroll);

		if (state)
			draw_card(canvas, app, n_layers - 1 - row, card);
		else
			draw_requested_card(canvas, app, n_layers - 1 - row, card);
	}
	draw_details(canvas, app, &line);

	const int32_t height = line.y + app->scroll - list.y + PAD / 2;

	if (height > list.h)
		canvas_fill(canvas,
			    (struct rect){ list.x + list.w - 5,
					   list.y + app->scroll * list.h / height, 3,
					   list.h * list.h / height },
			    COLOR_DIM);
	return height;
}
