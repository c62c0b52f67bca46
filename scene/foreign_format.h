/* The names that Android, ffmpeg and GStreamer have for pixel formats. */
#ifndef SCENE_FOREIGN_FORMAT_H
#define SCENE_FOREIGN_FORMAT_H

#include "sim/format.h"

/*
 * Returns the format for an Android name or hexadecimal number, such as "RGBA_8888", "00000001" or
 * "? 00000011". Returns NULL if the format is unknown.
 */
const struct format *android_format(const char *text);
/*
 * Returns the DRM name for a format name from Android, ffmpeg or GStreamer, or NULL. Those tools
 * name a format's channels in byte order, and DRM does not.
 */
const char *foreign_format_name(const char *given);

#endif
