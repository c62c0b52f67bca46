/* Converts a frame of y4m video to any pixel format. */
#ifndef SCENE_Y4M_STORE_H
#define SCENE_Y4M_STORE_H

#include "scene/y4m_file.h"
#include "sim/pixels/codec.h"

/*
 * Stores one frame of a video in `storage`, whose YUV matrix is taken to be the frame's too. YUV is
 * not converted through RGB, so its samples change only as their depth and subsampling require.
 * Returns 0 or -ENOMEM.
 */
int y4m_store(const struct y4m_file *video, const uint8_t *frame, const struct storage *storage);

#endif
