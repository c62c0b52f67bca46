unit_tests += {
  'api': files('test_api.c'),
  'hints': files('test_hints.c'),
  'plan': files('test_plan.c'),
  'rules': files('test_rules.c'),
  'system': files('test_system.c'),
}
