#!/usr/bin/env python3
"""Usage: memory.py MALIDP_SIM

Replays 100 and 1,000 posts at 1080p and prints the time and the peak memory. Every post has three
long-lived layers, and a window of its own that no other post uses.
"""
import json
import os
import sys
import tempfile
import time
from pathlib import Path

W, H, WINDOW = 1920, 1080, 512
MB = 1e6
BUFFERS_MB = (3 * W * H + WINDOW * WINDOW) * 4 / MB
FRAME_MB = W * H * 3 / MB


def scene(n_posts: int) -> str:
    buffers = {f"layer{i}": {"pattern": "testcard", "variant": i, "format": "ARGB8888", "w": W, "h": H} for i in range(3)}
    posts = [{
        "adf_buffers": [*({"overlay_engine": i, "fd": f"layer{i}"} for i in range(3)),
                        {"overlay_engine": 3, "format": "ARGB8888", "w": WINDOW, "h": WINDOW, "fd": {"color": f"#{n:06x}80"}}],
        "malidp_buffers": [{"adf_buffer_index": i, "alpha_mode": "LAYER", "layer_alpha": 128} for i in range(4)],
    } for n in range(n_posts)]
    return json.dumps({"mode": f"{W}x{H}", "buffers": buffers, "posts": posts})


def measure(program: str, n_posts: int, *options: str) -> tuple[float, float]:
    """Renders a scene of n_posts, and returns the seconds taken and the peak memory in megabytes."""
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "scene.json")
        path.write_text(scene(n_posts))
        start = time.monotonic()
        pid = os.posix_spawn(program, [program, "render", str(path), "-o", directory, *options], os.environ,
                             file_actions=[(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)])
        _, status, usage = os.wait4(pid, 0)
        if status != 0:
            sys.exit(f"{program} failed")
        return time.monotonic() - start, usage.ru_maxrss * 1024 / MB


def report(name: str, seconds: float, peak: float) -> None:
    print(f"{name:<34} {seconds:6.2f} s   peak {peak:5.1f} MB: its buffers and {(peak - BUFFERS_MB) / FRAME_MB:.1f} frames")


def main(program: str) -> None:
    few, many = (measure(program, n, "--no-images", "-j1") for n in (100, 1000))
    report("100 posts, no files", *few)
    report("1,000 posts, no files", *many)
    print(f"{'1,000 posts against 100':<34} {many[0] / few[0]:6.2f}x the time, {many[1] / few[1]:.2f}x the memory")
    for threads in (1, 2):
        report(f"100 posts to PNG, -j{threads}", *measure(program, 100, f"-j{threads}"))


if __name__ == "__main__":
    main(sys.argv[1])
