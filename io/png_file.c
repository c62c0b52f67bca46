/* Reading PNG files, through libpng. */
#include "io/png_file.h"

#include <errno.h>
#include <png.h>

static void on_error(png_structp png, png_const_charp message)
{
	fail_with(png_get_error_ptr(png), "%s", message);
	png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
	(void)png;
	(void)message;
}

static void on_read(png_structp png, png_bytep data, size_t size)
{
	if (fread(data, 1, size, png_get_io_ptr(png)) != size)
		png_error(png, "the file ends too soon");
}

static bool decode(png_structp png, png_infop info, struct image *image, bool pixels,
		   struct error *error)
{
	errno = 0;
	if (setjmp(png_jmpbuf(png)))
		return errno == ENOMEM ? fail_memory(error) : fail_within(error, "not a valid PNG");

	/* Only IHDR, PLTE, tRNS and IDAT matter, and compressed text can take long to unpack. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_read_info(png, info);

	const uint32_t w = png_get_image_width(png, info), h = png_get_image_height(png, info);

	if (w > MAX_IMAGE_SIDE || h > MAX_IMAGE_SIDE)
		return fail_with(error, "it is %ux%u, and the limit is %d pixels a side", w, h,
				 MAX_IMAGE_SIDE);
	if (!pixels) {
		*image = (struct image){ .w = w, .h = h };
		return true;
	}

	png_set_expand(png);
	png_set_gray_to_rgb(png);
	png_set_swap(png);

	const int passes = png_set_interlace_handling(png);

	png_read_update_info(png, info);
	if (image_reshape(image, w, h, png_get_channels(png, info), png_get_bit_depth(png, info)))
		return fail_memory(error);
	for (uint32_t i = 0; i < passes * h; i++)
		png_read_row(png, image_row(image, i % h), NULL);
	png_read_end(png, NULL);
	return true;
}

static bool read_file(const char *path, struct image *image, bool pixels, struct error *error)
{
	FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");

	if (!file)
		return fail_errno(error, path, "read");

	png_structp png =
		png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
	png_infop info = png_create_info_struct(png);

	png_set_read_fn(png, file, on_read);

	const bool ok = info ? decode(png, info, image, pixels, error) : fail_memory(error);

	png_destroy_read_struct(&png, &info, NULL);
	if (file != stdin)
		fclose(file);
	if (!ok)
		return fail_within(error, "%s", path_for_messages(path));
	return true;
}

bool png_file_read(const char *path, struct image *image, struct error *error)
{
	return read_file(path, image, true, error);
}

bool png_file_size(const char *path, uint32_t *w, uint32_t *h, struct error *error)
{
	struct image image = { 0 };
	uint64_t size;

	*w = *h = 0;
	if (!file_size(path, &size, error))
		return false;
	if (!read_file(path, &image, false, error))
		return false;
	*w = image.w;
	*h = image.h;
	return true;
}
