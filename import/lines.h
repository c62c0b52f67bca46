/* Splits a dump into lines, and strips the prefixes that logs, mail and web pages add to them. */
#ifndef IMPORT_LINES_H
#define IMPORT_LINES_H

#include "import/dump.h"

/*
 * Splits `text` in place into `dump->lines`, and sets the lines of unrelated logcat tags aside in
 * `dump->foreign`. Returns false if memory runs out.
 */
bool dump_split_lines(struct dump *dump, char *text);
/*
 * Merges the unrelated logcat lines that dump_split_lines() set aside back into `dump->lines`, in
 * their original order.
 */
void dump_restore_foreign_lines(struct dump *dump);

#endif
