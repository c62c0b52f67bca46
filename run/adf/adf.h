/*
 * The backend for the Android Display Framework (ADF), with Arm's driver behind its device nodes.
 * See device.h for an overview.
 */
#ifndef RUN_ADF_ADF_H
#define RUN_ADF_ADF_H

#include "run/screen.h"

/*
 * Makes an ADF device the screen's backend. The display starts blanked, in the monitor's preferred
 * mode. The screen owns the backend. Returns false if memory runs out.
 */
bool adf_backend_create(struct screen *screen);

#endif
