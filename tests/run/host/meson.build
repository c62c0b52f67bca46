# Lazy binding would add the loader's own stack use to what the signal_stack scenario measures.
host_client = executable(
  'host-client', 'client.c', 'client_calls.c', 'client_libc.c', 'client_paths.c', 'client_processes.c',
  include_directories: includes,
  dependencies: [drm, dependency('threads')],
  link_args: '-Wl,-z,now',
)
# `./dev arm32` builds time64_client.c for Arm and runs it. Here the file is only compiled and linted.
static_library('time64-client', 'time64_client.c')
host_modules = []
foreach name : ['plugin', 'old_dlsym']
  host_modules += shared_module(name, name + '.c', name_prefix: '', override_options: ['b_sanitize=none'])
endforeach
test(
  'host',
  executable('test-host', 'test_host.c', 'mock.c', dependencies: [core, cmocka]),
  args: [host_client, preload, host_modules],
  timeout: 300,
)
unit_tests += {'process': files('test_process.c'), 'udev': files('test_udev.c')}
