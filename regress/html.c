/* Writes a test suite's results as one HTML page that needs no other file and no JavaScript. */
#include <stdlib.h>

#include "io/png_file.h"
#include "regress/suite.h"
#include "replay/report/describe.h"

enum {
	MAX_LISTED = 100
};

/* The smallest area, in pixels, that a close-up of a mismatch shows. */
enum {
	CLOSE_W = 32,
	CLOSE_H = 18
};

static const char *const captions[] = { "Actual", "Expected",
					"Difference (yellow: small, red: large)" };

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width\">\n"
	"<title>malidp-sim test</title>\n<style>\n"
	":root { color-scheme: light dark }\n"
	"body { font: 15px/1.5 system-ui, sans-serif; margin: 2em auto; padding: 0 1.5em;"
	" max-width: 110em; overflow-wrap: anywhere }\n"
	"h1 { font-size: 1.5em } h2 { font-size: 1.1em; margin: .3em 0 }\n"
	"section { border-left: 4px solid #d33; background: #8881; margin: 1.2em 0; padding: .4em "
	"1em }\n"
	".bad { color: #d33 } .good { color: #294 }\n"
	".pictures { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em; "
	"margin-bottom: 1em }\n"
	"figure { margin: 0; min-width: 0 } figcaption { opacity: .7 }\n"
	"img { width: 100%; max-height: 70vh; object-fit: contain; object-position: left }\n"
	".close img { image-rendering: pixelated }\n"
	"figure div { position: relative } figure div img { display: block }\n"
	"svg { position: absolute; inset: 0; width: 100%; height: 100%; overflow: visible }\n"
	"rect { fill: none; stroke: #0df; stroke-width: 2; vector-effect: non-scaling-stroke }\n"
	"</style>\n";

static void write_base64(FILE *file, const struct bytes *bytes)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

	for (size_t i = 0; i < bytes->size; i += 3) {
		const size_t n = MIN(bytes->size - i, 3);
		uint32_t group = 0;

		for (size_t j = 0; j < n; j++)
			group |= (uint32_t)bytes->data[i + j] << (16 - 8 * j);
		for (size_t j = 0; j < 4; j++)
			putc_unlocked(j <= n ? digits[group >> (18 - 6 * j) & 63] : '=', file);
	}
}

/*
 * Returns a rectangle with the picture's aspect ratio and 1/`zoom` of its size, centred on `box` as
 * nearly as the picture's edges allow.
 */
static struct rect window_on(struct rect box, struct rect whole, int32_t zoom)
{
	const int32_t w = MIN(MAX(whole.w / zoom, CLOSE_W), whole.w);
	const int32_t h = MIN(MAX(whole.h / zoom, CLOSE_H), whole.h);

	return (struct rect){
		.x = (int32_t)clamp(box.x + (box.w - w) / 2, 0, whole.w - w),
		.y = (int32_t)clamp(box.y + (box.h - h) / 2, 0, whole.h - h),
		.w = w,
		.h = h,
	};
}

/*
 * Chooses the area of a mismatch's close-up. That is all the differing pixels with a margin, if the
 * zoom would be at least 2, and otherwise the area around the largest difference. Returns an empty
 * rectangle if no pixels differ or the close-up would show the whole picture.
 */
static struct rect close_up_of(const struct finding *finding)
{
	const struct rect box = finding->difference.box, whole = finding->whole;

	if (rect_empty(box))
		return box;

	const int32_t zoom =
		MIN(whole.w / (box.w + box.w / 8 + 4), whole.h / (box.h + box.h / 8 + 4));
	const struct rect window = zoom >= 2 ? window_on(box, whole, zoom)
					     : window_on(finding->difference.worst, whole, 16);

	return rect_equal(window, whole) ? (struct rect){ 0 } : window;
}

/* Encodes an image as PNG data in memory. Leaves `png` empty if memory runs out. */
static void encode_png(const struct image *image, struct bytes *png)
{
	char *data = NULL;
	FILE *memory = open_memstream(&data, &png->size);

	if (!memory)
		return;

	const bool printed = png_file_print(memory, image) && !ferror(memory);

	if (fclose(memory) != 0 || !printed)
		png->size = 0;
	png->data = (uint8_t *)data;
}

static void encode_cropped_png(const struct image *whole, struct rect part, struct bytes *png)
{
	struct image cropped = { 0 };

	if (image_reshape(&cropped, part.w, part.h, whole->channels, whole->depth) != 0)
		return;
	for (uint32_t y = 0; y < cropped.h; y++)
		memcpy(image_row(&cropped, y),
		       image_row(whole, part.y + y) + image_stride(&cropped) / cropped.w * part.x,
		       image_stride(&cropped));
	encode_png(&cropped, png);
	image_finish(&cropped);
}

struct embedded_pictures *embedded_pictures_create(const struct finding *finding,
						   const struct image pictures[N_MISMATCH_PICTURES])
{
	struct embedded_pictures *embedded = calloc(1, sizeof(*embedded));

	if (!embedded)
		return NULL;
	embedded->part = close_up_of(finding);
	for (size_t i = 0; i < N_MISMATCH_PICTURES && pictures[i].data; i++) {
		encode_png(&pictures[i], &embedded->whole[i]);
		if (!rect_empty(embedded->part))
			encode_cropped_png(&pictures[i], embedded->part, &embedded->close_up[i]);
	}
	return embedded;
}

void embedded_pictures_destroy(struct embedded_pictures *embedded)
{
	for (size_t i = 0; embedded && i < N_MISMATCH_PICTURES; i++) {
		free(embedded->whole[i].data);
		free(embedded->close_up[i].data);
	}
	free(embedded);
}

static void print_outline(FILE *file, struct rect part, struct rect whole)
{
	fprintf(file,
		"<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"xMinYMid\">"
		"<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/></svg>",
		whole.w, whole.h, part.x, part.y, part.w, part.h);
}

/*
 * Prints an HTML row of a test mismatch's actual, expected and difference pictures: the close-ups
 * if `close` is true, and otherwise the whole pictures with the close-ups' area outlined.
 */
static void print_row(FILE *file, const struct finding *finding, bool close)
{
	const struct embedded_pictures *embedded = finding->embedded;
	const struct bytes *pngs = close ? embedded->close_up : embedded->whole;

	fprintf(file, "<div class=\"pictures%s\">\n", close ? " close" : "");
	for (size_t i = 0; i < N_MISMATCH_PICTURES && pngs[i].size > 0; i++) {
		fprintf(file,
			"<figure><figcaption>%s</figcaption><div><img alt=\"%s\" "
			"src=\"data:image/png;base64,",
			captions[i], captions[i]);
		write_base64(file, &pngs[i]);
		fputs("\">", file);
		if (!close && !rect_empty(embedded->part))
			print_outline(file, embedded->part, finding->whole);
		fputs("</div></figure>\n", file);
	}
	fputs("</div>\n", file);
}

static void print_pictures(FILE *file, const struct finding *finding)
{
	const struct rect part = finding->embedded->part;

	print_row(file, finding, false);
	if (rect_empty(part))
		return;
	fprintf(file, "<p>Zoomed in on %s, %s:</p>\n", describe_rect(part).text,
		rect_contains(part, finding->difference.box) ? "which holds all that differs"
							     : "around the largest difference");
	print_row(file, finding, true);
}

static void print_failures(FILE *file, const struct test_case *test)
{
	fprintf(file, "<section>\n<h2><span class=\"bad\">%s</span> ",
		case_status_names[test->status]);
	markup_write(file, test->path);
	fputs("</h2>\n", file);
	for (size_t i = 0; i < MIN(test->failures.count, MAX_LISTED); i++) {
		const struct finding *finding = &test->failures.items[i];

		fputs("<p>", file);
		markup_write(file, finding->text);
		fputs("</p>\n", file);
		if (finding->embedded)
			print_pictures(file, finding);
	}
	if (test->failures.count > MAX_LISTED)
		fprintf(file, "<p>And %zu more.</p>\n", test->failures.count - MAX_LISTED);
	markup_write_notes(file, &test->notes, "<p>", "</p>\n");
	fputs("</section>\n", file);
}

void suite_print_html(FILE *file, const struct suite *suite)
{
	const size_t passed = suite_count(suite, CASE_PASSED), failed = suite->count - passed;

	fputs(head, file);
	fprintf(file,
		"<h1>malidp-sim test: <span class=\"good\">%zu passed</span>, <span "
		"class=\"%s\">%zu failed</span></h1>\n",
		passed, failed ? "bad" : "good", failed);
	if (suite_count_no_pixels(suite))
		fprintf(file, "<p>%zu passed with no pixels compared.</p>\n",
			suite_count_no_pixels(suite));
	markup_write_notes(file, &suite->notes, "<p>", "</p>\n");
	for (size_t i = 0; i < suite->count; i++) {
		if (suite->cases[i].status != CASE_PASSED)
			print_failures(file, &suite->cases[i]);
	}
	fprintf(file, "<details%s><summary>Passed</summary>\n<ul>\n", failed ? "" : " open");
	for (size_t i = 0; i < suite->count; i++) {
		if (suite->cases[i].status != CASE_PASSED)
			continue;
		fputs("<li>", file);
		markup_write(file, suite->cases[i].path);
		if (suite->cases[i].no_pixels_reason)
			fprintf(file, " (%s)", suite->cases[i].no_pixels_reason);
		markup_write_notes(file, &suite->cases[i].notes, "<br>", "");
		fputs("</li>\n", file);
	}
	fputs("</ul>\n</details>\n</html>\n", file);
}
