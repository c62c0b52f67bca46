/* The names that Android, ffmpeg and GStreamer have for pixel formats. */
#ifndef SCENE_FOREIGN_FORMAT_H
#define SCENE_FOREIGN_FORMAT_H

#include "sim/format.h"

/* From "RGBA_8888", "00000001" or "? 00000011". NULL if unknown. */
const struct format *android_format(const char *text);
/* Our name for another tool's, or NULL. Those tools name channels in byte order; DRM does not. */
const char *foreign_format_name(const char *given);

#endif
