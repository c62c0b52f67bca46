run_sources += files(
  'guard.c',
  'output.c',
  'recording.c',
  'recording_post.c',
)
