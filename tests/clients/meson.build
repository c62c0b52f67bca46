# Tests of third-party DRM clients under `malidp-sim run`. `meson test` runs the quick programs of
# test_light.py. Only `./dev clients` runs the compositors and players of test_heavy.py.
own_clients = []

liftoff = dependency('libliftoff', required: false, include_type: 'system')
if liftoff.found()
  own_clients += executable(
    'liftoff', 'liftoff.c', 'dumb.c',
    include_directories: includes,
    dependencies: [drm, liftoff],
  )
endif

wayland = dependency('wayland-client', required: false, include_type: 'system')
protocols = dependency('wayland-protocols', required: false)
scanner = find_program('wayland-scanner', required: false)
if wayland.found() and protocols.found() and scanner.found()
  xml = [
    protocols.get_variable('pkgdatadir') / 'stable/xdg-shell/xdg-shell.xml',
    protocols.get_variable('pkgdatadir') / 'unstable/linux-dmabuf/linux-dmabuf-unstable-v1.xml',
  ]
  glue = []
  foreach kind, suffix : {'client-header': '.h', 'private-code': '.c'}
    glue += generator(scanner, arguments: [kind, '@INPUT@', '@OUTPUT@'], output: '@BASENAME@' + suffix).process(xml)
  endforeach
  own_clients += executable(
    'overlay', 'overlay.c', 'dumb.c', glue,
    # The headers that wayland-scanner generates cast away const.
    c_args: '-Wno-cast-qual',
    include_directories: includes,
    dependencies: [drm, wayland],
  )
endif

test(
  'clients', python,
  args: ['-B', files('test_light.py')],
  env: {'MALIDP_SIM': program.full_path(), 'PYTHONPATH': meson.project_source_root() / 'tests/cli'},
  depends: [program, preload, own_clients, shared_lib, static_lib],
  timeout: 900,
)
