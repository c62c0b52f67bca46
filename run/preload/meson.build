# The preload library is loaded into other people's programs, so it must not need a sanitizer's
# runtime. It defines both `open` and `open64`, so libc's headers must not turn one into the other.
plain = ['-fno-sanitize=all', '-fno-lto']
preload = shared_module(
  'malidp-sim-preload',
  'call.c', 'config.c', 'fds.c', 'init.c', 'list.c', 'names.c', 'open.c', 'path.c', 'scratch.c',
  'stat.c', 'sync.c', 'time64.c',
  name_prefix: '',
  c_args: plain + ['-U_FORTIFY_SOURCE', '-U_FILE_OFFSET_BITS', '-U_TIME_BITS'],
  # Lazy binding needs kilobytes of stack at a function's first call. init.c explains initfirst.
  link_args: plain + ['-Wl,--no-undefined', '-Wl,-z,now', '-Wl,-z,initfirst', '-Wl,-Bsymbolic-functions'],
  override_options: ['b_sanitize=none', 'b_lto=false', 'b_coverage=false'],
  gnu_symbol_visibility: 'hidden',
  include_directories: includes,
  install: true,
  install_dir: get_option('libdir') / 'malidp-sim',
)
