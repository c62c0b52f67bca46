# preload_paths.h says where the preload library is installed, absolutely and relative to bindir.
to_prefix = ''
foreach part : get_option('bindir').split('/')
  to_prefix += '../'
endforeach
preload_paths = configuration_data()
preload_paths.set_quoted('PRELOAD_NAME', 'malidp-sim-preload.so')
preload_paths.set_quoted('PRELOAD_INSTALLED', get_option('prefix') / get_option('libdir') / 'malidp-sim')
preload_paths.set_quoted('PRELOAD_FROM_BINDIR', to_prefix + get_option('libdir') / 'malidp-sim')
configure_file(output: 'preload_paths.h', configuration: preload_paths)

run_sources += files(
  'desktop.c',
  'fake_tree.c',
  'file.c',
  'host.c',
  'pending_call.c',
  'preload_library.c',
  'private_directory.c',
  'server.c',
  'transfer.c',
  'variables.c',
)
