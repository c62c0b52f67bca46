lib_sources += files(
  'image.c',
  'parallel.c',
  'scratch.c',
)
