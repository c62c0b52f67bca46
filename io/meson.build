lib_sources += files(
  'error.c',
  'file.c',
  'gzip.c',
  'json_write.c',
  'names.c',
  'notes.c',
  'sink.c',
  'text.c',
)
tool_sources += files(
  'guard.c',
  'json_node.c',
  'json_parse.c',
  'json_read.c',
  'png_file.c',
  'png_rows.c',
  'png_write.c',
  'spelling.c',
  'writer.c',
  'y4m.c',
)
