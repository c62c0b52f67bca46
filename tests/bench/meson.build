peers = [
  dependency('pixman-1', required: get_option('bench'), include_type: 'system'),
  dependency('zimg', required: get_option('bench'), include_type: 'system'),
  cc.find_library('yuv', has_headers: 'libyuv.h', required: get_option('bench')),
]
if peers[0].found() and peers[1].found() and peers[2].found()
  executable('speed', 'peers.c', 'photo.c', 'speed.c', 'workload.c', dependencies: [rig, peers])
endif
