unit_tests += {
  'viewer': files('test_app.c'),
}
