unit_tests += {
  'record': files('test_record.c'),
  'scene': files('test_scene.c'),
}
