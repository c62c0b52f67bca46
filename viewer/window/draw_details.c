/*
 * Draws the part of the side panel below the layers: diagnostics, costs, and the problems and notes
 * of the whole scene.
 */
#include <inttypes.h>

#include "replay/report/describe.h"
#include "viewer/window/draw.h"

/* Draws a paragraph at `line` and moves `line` below it, as every function in this file does. */
static void draw_text(struct canvas *canvas, struct rect *line, struct pen pen, const char *text)
{
	line->y += canvas_paragraph(canvas, *line, pen, true, text);
}

static void draw_diagnostics(struct canvas *canvas, const struct outcome *outcome,
			     struct rect *line)
{
	enum {
		MAX_DIAGNOSTICS = 64
	};

	for (uint32_t i = 0; i < MIN(outcome->n_diagnostics, MAX_DIAGNOSTICS); i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;
		const bool error = diagnostic->severity == MALIDP_SEVERITY_ERROR;

		draw_text(canvas, line, PEN(FONT_BOLD, error ? COLOR_BAD : COLOR_WARNING),
			  diagnostic->rule);
		draw_text(canvas, line, PEN(FONT_MONO, COLOR_DIM), diagnostic->where);
		draw_text(canvas, line, PEN(FONT_TEXT, COLOR_TEXT), diagnostic->message);
		draw_text(canvas, line, PEN(FONT_TEXT, COLOR_GOOD), diagnostic->hint);
		line->y += PAD;
	}
	if (outcome->n_diagnostics > MAX_DIAGNOSTICS) {
		draw_text(canvas, line, PEN(FONT_TEXT, COLOR_DIM),
			  "`malidp-sim check` lists the rest.");
		line->y += PAD;
	}
}

PRINTF_LIKE(4, 5)
static void draw_fact(struct canvas *canvas, struct rect *line, const char *label,
		      const char *format, ...)
{
	enum {
		LABEL = 100
	};
	char text[4096];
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

/*
 * Prints in full the names of the post and of the selected layer's buffer, if they are too long for
 * the side panel's heading or its card for the layer.
 */
static void draw_long_names(struct canvas *canvas, const struct app *app, struct rect *line)
{
	const struct document *document = app->document;
	const int32_t selected = app_selected_layer(app);
	const char *post = document->outcome.name;

	if (post && canvas_text_width(canvas, FONT_BOLD, post) > line->w - 100)
		draw_fact(canvas, line, "Post", "%s", post);
	if (selected != NO_LAYER &&
	    canvas_text_width(canvas, FONT_TEXT, document_layer_name(document, selected)) >
		    line->w / 3)
		draw_fact(canvas, line, "Buffer", "%s", document_layer_name(document, selected));
}

static void draw_problems(struct canvas *canvas, const struct document *document, struct rect *line)
{
	static const char *const names[N_MARKS] = {
		[MARK_WARNING] = "with other warnings",
		[MARK_UNDERRUN] = "with an underrun or overrun",
		[MARK_REJECTED] = "rejected",
		[MARK_BROKEN] = "that cannot be played",
	};
	const uint32_t n = document->n_posts;
	uint32_t counts[N_MARKS] = { 0 };

	for (uint32_t post = 0; post < n; post++)
		counts[document_mark(document, post)]++;
	if (n == 1 || (counts[MARK_NONE] == n && document_is_scanned(document)))
		return;
	line->y += PAD;
	canvas_text(canvas, *line, PEN(FONT_BOLD, COLOR_TEXT), "Problems");
	if (document_is_scanned(document))
		canvas_text(canvas, *line, (struct pen){ FONT_TEXT, COLOR_DIM, ALIGN_RIGHT },
			    "p goes to the next");
	else
		canvas_text(canvas, *line, (struct pen){ FONT_TEXT, COLOR_DIM, ALIGN_RIGHT },
			    "%u of %u posts checked", document->scanned.count, n);
	line->y += LINE;
	for (enum mark mark = N_MARKS - 1; mark > MARK_NONE; mark--) {
		if (counts[mark] == 0)
			continue;
		canvas_fill(canvas, (struct rect){ line->x, line->y + 4, 10, 10 },
			    mark_color(mark));
		canvas_text(canvas, rect_inset(*line, LINE, 0), PEN(FONT_TEXT, COLOR_TEXT),
			    "%u post%s %s", counts[mark], counts[mark] > 1 ? "s" : "", names[mark]);
		line->y += LINE;
	}
}

static void draw_last_rejection(struct canvas *canvas, const struct document *document,
				struct rect *line)
{
	const struct live_status *status = &document->status;

	if (!*status->rejection)
		return;
	if (status->last_rejected.rejected && !document->outcome.error)
		canvas_text(canvas, *line, (struct pen){ FONT_TEXT, COLOR_DIM, ALIGN_RIGHT },
			    "p shows the last rejected layers");
	draw_text(canvas, line, PEN(FONT_BOLD, COLOR_BAD), "The last rejection");
	draw_text(canvas, line, PEN(FONT_TEXT, COLOR_TEXT), status->rejection);
	line->y += PAD;
}

static void draw_notes(struct canvas *canvas, const struct notes *notes, struct rect *line)
{
	for (size_t i = 0; notes && i < notes->count; i++) {
		line->y += PAD;
		draw_text(canvas, line, PEN(FONT_BOLD, COLOR_WARNING), "Note");
		draw_text(canvas, line, PEN(FONT_MONO, COLOR_DIM), notes->items[i].where);
		draw_text(canvas, line, PEN(FONT_TEXT, COLOR_TEXT), notes->items[i].message);
	}
}

void draw_details(struct canvas *canvas, const struct app *app, struct rect *line)
{
	const struct document *document = app->document;

	if (document->requested.n_left_out)
		draw_fact(canvas, line, "Not listed", "%u more layers",
			  document->requested.n_left_out);
	draw_diagnostics(canvas, &document->outcome, line);
	draw_last_rejection(canvas, document, line);
	draw_long_names(canvas, app, line);
	if (document_state(document))
		draw_facts(canvas, &document->outcome, line);
	draw_problems(canvas, document, line);
	draw_notes(canvas, &document->scene->notes, line);
	draw_notes(canvas, document->scanned.notes, line);
}
