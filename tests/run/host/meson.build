host_client = executable(
  'host-client', 'client.c', 'client_calls.c', 'client_paths.c', 'client_processes.c',
  include_directories: includes,
  dependencies: [drm, dependency('threads')],
)
test(
  'host',
  executable('test-host', 'test_host.c', 'mock.c', dependencies: [core, cmocka]),
  args: [host_client, preload],
  timeout: 300,
)
