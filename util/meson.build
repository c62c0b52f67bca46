lib_sources += files(
  'image.c',
  'isal.c',
  'parallel.c',
  'scratch.c',
)
