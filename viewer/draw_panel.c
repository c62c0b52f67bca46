/* The side panel: the post's verdict, its layers from the top down, diagnostics and costs. */
#include <inttypes.h>

#include "replay/report/describe.h"
#include "viewer/draw.h"
#include "viewer/source.h"

#define DOT " \xc2\xb7 "
#define ARROW " \xe2\x86\x92 "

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
	canvas_text(canvas, first, PEN(FONT_BOLD, COLOR_TEXT), "%s %u%s%s",
		    document->program ? "Frame" : "Post", document->post, name ? ": " : "",
		    name ? name : "");
	if (!document->played && !*app->problem)
		canvas_text(canvas, second, PEN(FONT_TEXT, COLOR_DIM), "Waiting for it");
	else if (!document->played)
		canvas_text(canvas, second, PEN(FONT_TEXT, COLOR_BAD), "It could not be played");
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

static void draw_card(struct canvas *canvas, const struct app *app, const struct hw_state *state,
		      uint32_t index, struct card card)
{
	const struct outcome *outcome = &app->document->outcome;
	const struct hw_layer *layer = &state->layers[index];
	const char *engine = layer_engine(state, layer)->name;
	const int32_t key = layer_key(state, index),
		      indent = canvas_text_width(canvas, FONT_BOLD, engine) + 8;
	const uint32_t color = app->shown.layers[index].shown ? COLOR_TEXT : COLOR_DIM;
	const struct phrase bytes = describe_bytes(outcome->model->layer_bytes[index]);
	struct rect line = { card.whole.x + 10, card.whole.y + 5, card.whole.w - 16, LINE };

	canvas_fill(canvas, card.whole, key == app->selected ? COLOR_SELECTED : COLOR_RAISED);
	canvas_fill(canvas, (struct rect){ card.whole.x, card.whole.y, 3, card.whole.h },
		    engine_color(layer->engine));
	draw_button(canvas, card.hide, app->hidden >> key & 1, "hide");
	draw_button(canvas, card.solo, app->solo == key, "solo");
	canvas_text(canvas, line, PEN(FONT_BOLD, engine_color(layer->engine)), "%s", engine);
	canvas_text(
		canvas,
		(struct rect){ line.x + indent, line.y, card.hide.x - line.x - indent - 4, LINE },
		PEN(FONT_TEXT, color), "%s", outcome->origins[index].name);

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

/* Each of these draws at `line` and moves it down. */
static void draw_diagnostics(struct canvas *canvas, const struct app *app, struct rect *line)
{
	enum {
		MOST = 64
	};
	const struct outcome *outcome = &app->document->outcome;

	for (uint32_t i = 0; i < MIN(outcome->n_diagnostics, MOST); i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;

		const bool error = diagnostic->severity == MALIDP_SEVERITY_ERROR;

		canvas_text(canvas, *line, PEN(FONT_BOLD, error ? COLOR_BAD : COLOR_WARNING), "%s",
			    diagnostic->rule);
		line->y += LINE;
		line->y += canvas_paragraph(canvas, *line, PEN(FONT_MONO, COLOR_DIM), true,
					    diagnostic->where);
		line->y += canvas_paragraph(canvas, *line, PEN(FONT_TEXT, COLOR_TEXT), true,
					    diagnostic->message);
		line->y += canvas_paragraph(canvas, *line, PEN(FONT_TEXT, COLOR_GOOD), true,
					    diagnostic->hint) +
			   PAD;
	}
}

PRINTF_LIKE(4, 5)
static void draw_fact(struct canvas *canvas, struct rect *line, const char *label,
		      const char *format, ...)
{
	enum {
		LABEL = 100
	};
	char text[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	canvas_text(canvas, *line, PEN(FONT_TEXT, COLOR_DIM), "%s", label);
	line->y += canvas_paragraph(
		canvas, (struct rect){ line->x + LABEL, line->y, line->w - LABEL, LINE },
		PEN(FONT_TEXT, COLOR_TEXT), true, text);
}

static void draw_facts(struct canvas *canvas, const struct outcome *outcome, struct rect *line)
{

	const struct malidp_scaler *scaler = outcome->scaler;
	const struct malidp_timing *timing = outcome->timing;
	const struct surface *output = &outcome->state->writeback.output;

	if (scaler)
		draw_fact(canvas, line, "Scaler", "%ux%u" ARROW "%ux%u", scaler->in_w, scaler->in_h,
			  scaler->out_w, scaler->out_h);
	if (outcome->writeback)
		draw_fact(canvas, line, "Write-back", "%s, %s %ux%u, %s",
			  describe_writeback(outcome->writeback->kind).text, output->format->name,
			  output->w, output->h, describe_bytes(timing->write_bytes).text);
	draw_fact(canvas, line, "Frame", "%" PRIu64 " cycles, %s read", timing->frame_cycles,
		  describe_bytes(timing->read_bytes).text);
	draw_fact(canvas, line, "Peak", "%" PRIu64 " of %.10g MB/s", timing->peak_bandwidth_mbps,
		  outcome->state->memory.bandwidth_mbps);
	for (uint32_t id = MAX_ENGINES; id-- > 0;) {
		const struct timing_engine *engine = &outcome->model->engines[id];

		if (engine->used && engine->min_fifo_bytes >= engine->read_bytes)
			draw_fact(canvas, line, outcome_engine_name(outcome, id),
				  "FIFO holds all %u B beforehand", engine->min_fifo_bytes);
		else if (engine->used)
			draw_fact(canvas, line, outcome_engine_name(outcome, id),
				  "FIFO falls to %u of %u B", engine->min_fifo_bytes,
				  engine->fifo_bytes);
	}
}

static void draw_refusal(struct canvas *canvas, const char *refusal, struct rect *line)
{
	canvas_text(canvas, *line, PEN(FONT_BOLD, COLOR_BAD), "The last refusal");
	line->y += LINE;
	line->y += canvas_paragraph(canvas, *line, PEN(FONT_TEXT, COLOR_TEXT), true, refusal) + PAD;
}

int32_t draw_panel(struct canvas *canvas, const struct app *app)
{
	const struct hw_state *state = document_state(app->document);
	const struct rect list = app->layout.list;
	const uint32_t n_layers = state ? state->n_layers : 0;
	struct rect line = { list.x + PAD,
			     layout_card(&app->layout, n_layers, app->scroll).whole.y +
				     (state ? 8 : 0),
			     list.w - 2 * PAD, LINE };

	draw_heading(canvas, app);
	canvas_clip(canvas, list);
	canvas_fill(canvas, list, COLOR_PANEL);
	for (uint32_t row = 0; state && row < n_layers; row++)
		draw_card(canvas, app, state, n_layers - 1 - row,
			  layout_card(&app->layout, row, app->scroll));
	draw_diagnostics(canvas, app, &line);
	if (app->document->program && *app->document->program->refusal)
		draw_refusal(canvas, app->document->program->refusal, &line);
	if (state)
		draw_facts(canvas, &app->document->outcome, &line);

	const int32_t height = line.y + app->scroll - list.y + PAD / 2;

	if (height > list.h)
		canvas_fill(canvas,
			    (struct rect){ list.x + list.w - 5,
					   list.y + app->scroll * list.h / height, 3,
					   list.h * list.h / height },
			    COLOR_DIM);
	return height;
}
