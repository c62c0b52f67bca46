# State and layout need no SDL, so their tests run in every build.
viewer_state_lib = static_library(
  'viewer-state',
  'app.c', 'app_document.c', 'camera.c', 'document.c', 'document_live.c', 'document_scene.c',
  'input.c', 'layout.c', 'picture.c', 'source.c', 'survey.c', 'watch.c',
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
      'canvas.c', 'canvas_text.c', 'desktop.c', 'draw.c', 'draw_chart.c', 'draw_details.c',
      'draw_footer.c', 'draw_history.c', 'draw_panel.c', 'draw_stage.c', 'waker.c', 'window.c',
    ),
    compile_args: '-DHAVE_VIEWER',
    dependencies: [viewer_state, sdl_deps, cc.find_library('dl', required: false)],
  )
endif
