tool_sources += files(
  'android.c',
  'android_mode.c',
  'drm_state.c',
  'dump.c',
  'import.c',
  'import_json.c',
  'lines.c',
  'surfaceflinger.c',
  'table.c',
)
