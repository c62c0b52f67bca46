unit_tests += {
  'viewer': files('test_app.c'),
  'viewer-live': files('test_live.c'),
  'viewer-problems': files('test_problems.c'),
  'seek': files('test_seek.c'),
}
