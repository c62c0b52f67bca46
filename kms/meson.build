tool_sources += files(
  'check.c',
  'check_core.c',
  'check_fb.c',
  'check_plane.c',
  'check_shared.c',
  'color.c',
  'commit.c',
  'fields.c',
  'fill_state.c',
  'format.c',
  'hint.c',
  'property.c',
)
