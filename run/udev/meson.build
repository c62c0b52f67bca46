run_sources += files()
