# It is loaded into other people's programs, so it must not need a sanitizer's runtime. It defines
# both `open` and `open64`, so the headers must not turn one into the other.
plain = ['-fno-sanitize=all', '-fno-lto']
preload = shared_module(
  'malidp-sim-preload',
  'call.c', 'fds.c', 'list.c', 'names.c', 'open.c', 'path.c', 'stat.c', 'sync.c', 'world.c',
  name_prefix: '',
  c_args: plain + ['-U_FORTIFY_SOURCE', '-U_FILE_OFFSET_BITS', '-U_TIME_BITS'],
  link_args: plain + ['-Wl,--no-undefined'],
  override_options: ['b_sanitize=none', 'b_lto=false', 'b_coverage=false'],
  gnu_symbol_visibility: 'hidden',
  include_directories: includes,
  install: true,
  install_dir: get_option('libdir') / 'malidp-sim',
)
