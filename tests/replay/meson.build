unit_tests += {
  'journal': files('test_journal.c'),
  'record': files('test_record.c'),
  'repeat-seek': files('test_repeat.c'),
  'scene': files('test_scene.c'),
}
scripts += {'scene-overwrite': files('test_overwrite.py')}
if get_option('afbc-coding')
  scripts += {'scene-afbc': files('test_afbc.py')}
endif
