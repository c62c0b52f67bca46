lib_sources += files(
  'convert.c',
  'tiling.c',
)
