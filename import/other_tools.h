/* Recognises the output of tools that `import` cannot read, to say which tool to run instead. */
#ifndef IMPORT_OTHER_TOOLS_H
#define IMPORT_OTHER_TOOLS_H

#include "import/dump.h"

/* Sets the error for a dump of an unknown kind, with advice on what to run. Returns false. */
bool dump_fail_with_advice(const struct dump *dump, struct error *error);

#endif
