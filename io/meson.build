lib_sources += files(
  'error.c',
  'file.c',
  'json_parse.c',
  'json_read.c',
  'json_write.c',
  'names.c',
  'png_file.c',
  'spelling.c',
  'text.c',
  'writer.c',
  'y4m.c',
)
