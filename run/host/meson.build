run_sources += files(
)
