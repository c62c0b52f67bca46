# drmdiff passes bad pointers to the device on purpose, and must make the same system calls in every
# build, so it is built without sanitizers. The simulator that serves its calls keeps them.
drmdiff = executable(
  'drmdiff',
  'drmdiff/atomic.c', 'drmdiff/blob.c', 'drmdiff/buffer.c', 'drmdiff/card.c', 'drmdiff/fence.c',
  'drmdiff/legacy.c', 'drmdiff/main.c', 'drmdiff/print.c', 'drmdiff/property.c', 'drmdiff/state.c',
  'drmdiff/vblank.c',
  'drmdiff/cases/atomic.c', 'drmdiff/cases/close.c', 'drmdiff/cases/fence.c', 'drmdiff/cases/file.c',
  'drmdiff/cases/framebuffer.c', 'drmdiff/cases/gem.c', 'drmdiff/cases/legacy.c',
  'drmdiff/cases/modeset.c', 'drmdiff/cases/query.c', 'drmdiff/cases/random.c',
  'drmdiff/cases/vblank.c', 'drmdiff/cases/writeback.c',
  include_directories: includes,
  dependencies: drm.partial_dependency(compile_args: true, includes: true),
  override_options: ['b_sanitize=none'],
)

# The conformance runners set no time limit on a case. Their meson timeouts only end a hang, and
# leave room for a sanitizer build on a busy machine.
conformance_timeout = 1800

foreach corpus : ['posts', 'commits']
  test(
    'conformance-' + corpus, python,
    args: ['-B', files('check_corpus.py'), program, files(corpus + '.jsonl.gz')],
    timeout: conformance_timeout,
  )
endforeach

test(
  'conformance-kernel', python,
  args: ['-B', files('check_transcripts.py'), program, drmdiff],
  depends: preload,
  timeout: conformance_timeout,
)
