run_sources = files(
  'fence.c',
  'live.c',
  'memory.c',
  'monitor.c',
  'recording.c',
  'screen.c',
  'session.c',
  'shot.c',
  'snapshot.c',
)
subdir('drm')
subdir('host')
subdir('preload')
