tool_sources += files(
  'convert.c',
  'tiling.c',
)
