/* Stores a frame of y4m video in any format. */
#ifndef SCENE_Y4M_STORE_H
#define SCENE_Y4M_STORE_H

#include "scene/y4m_file.h"
#include "sim/pixels/codec.h"

/*
 * The storage's matrix is the frame's too. YUV does not go through RGB, so its samples change only
 * as their depth and subsampling must. Returns 0 or -ENOMEM.
 */
int y4m_store(const struct y4m_file *video, const uint8_t *frame, const struct storage *storage);

#endif
