unit_tests += {
  'viewer': files('test_app.c'),
  'viewer-live': files('test_live.c'),
  'seek': files('test_seek.c'),
}
