run_sources += files(
  'data.c',
  'device.c',
  'interface.c',
  'post.c',
  'queue.c',
  'request.c',
)
