run_sources = files(
  'fence.c',
  'live.c',
  'memory.c',
  'monitor.c',
  'recording.c',
  'recording_post.c',
  'screen.c',
  'session.c',
  'shot.c',
  'snapshot.c',
)
subdir('adf')
subdir('drm')
subdir('host')
subdir('preload')
