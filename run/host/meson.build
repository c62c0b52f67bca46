# Where the preload library is installed, and the way there from the installed program.
to_prefix = ''
foreach part : get_option('bindir').split('/')
  to_prefix += '../'
endforeach
places = configuration_data()
places.set_quoted('PRELOAD_NAME', 'malidp-sim-preload.so')
places.set_quoted('PRELOAD_INSTALLED', get_option('prefix') / get_option('libdir') / 'malidp-sim')
places.set_quoted('PRELOAD_FROM_BINDIR', to_prefix + get_option('libdir') / 'malidp-sim')
configure_file(output: 'places.h', configuration: places)

run_sources += files(
  'desktop.c',
  'variables.c',
  'exchange.c',
  'file.c',
  'host.c',
  'private_directory.c',
  'piece.c',
  'preload_library.c',
  'server.c',
  'fake_tree.c',
)
