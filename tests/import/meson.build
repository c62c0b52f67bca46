unit_tests += {
  'dump': files('test_dump.c'),
}
