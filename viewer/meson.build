# The viewer's state and layout need no SDL, so their tests run in every build.
viewer_state_lib = static_library(
  'viewer-state',
  'app.c', 'app_document.c', 'camera.c', 'document.c', 'document_live.c', 'document_scene.c',
  'input.c', 'layout.c', 'picture.c', 'scan.c', 'source.c', 'watch.c',
  dependencies: core,
)
viewer_state = declare_dependency(link_with: viewer_state_lib, dependencies: core)

sdl_deps = []
have_viewer = true
foreach name : ['sdl2', 'SDL2_ttf', 'fontconfig']
  dep = dependency(name, required: get_option('viewer'), include_type: 'system')
  sdl_deps += dep
  have_viewer = have_viewer and dep.found()
endforeach

viewer = []
if have_viewer
  viewer = declare_dependency(
    sources: files(
      'window/canvas.c',
      'window/canvas_text.c',
      'window/desktop.c',
      'window/draw.c',
      'window/draw_chart.c',
      'window/draw_details.c',
      'window/draw_footer.c',
      'window/draw_history.c',
      'window/draw_panel.c',
      'window/draw_stage.c',
      'window/waker.c',
      'window/window.c',
    ),
    compile_args: '-DHAVE_VIEWER',
    dependencies: [viewer_state, sdl_deps, cc.find_library('dl', required: false)],
  )
endif
