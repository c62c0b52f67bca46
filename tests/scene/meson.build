unit_tests += {
  'journal': files('test_journal.c'),
  'record': files('test_record.c'),
  'repeat-seek': files('test_repeat.c'),
  'scene': files('test_scene.c'),
}
