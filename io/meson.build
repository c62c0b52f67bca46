lib_sources += files(
  'error.c',
  'file.c',
  'gzip_write.c',
  'json_write.c',
  'names.c',
  'notes.c',
  'sink.c',
  'text.c',
)
tool_sources += files(
  'guard.c',
  'gzip_read.c',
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
