unit_tests += {
  'dump': files('test_dump.c'),
}
scripts += {
  'import-android': files('test_android.py'),
  'import-drm': files('test_drm.py'),
}
