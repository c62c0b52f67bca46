unit_tests += {
  'kms-pixels': files('test_pixels.c'),
  'kms-rules': files('test_rules.c'),
}

scripts += {'kms-scenes': files('test_scenes.py')}
