"""Helpers for the end-to-end tests: running malidp-sim in a temporary directory, building scenes, and reading and
writing PNG files.
"""
import json
import os
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SCENES = ROOT / "scenes"
PROGRAM = os.path.abspath(os.environ["MALIDP_SIM"])


class Case(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.dir = Path(directory.name)

    def sim(self, *arguments, status=0, text=True, **options):
        done = subprocess.run([PROGRAM, *map(str, arguments)], cwd=self.dir, capture_output=True, text=text, **options)
        self.assertIn(done.returncode, (0, 1) if status is None else (status,), f"{arguments}\n{done.stdout!r:.2000}\n{done.stderr}")
        return done

    def report(self, *arguments, **options):
        return json.loads(self.sim(*arguments, "--json", **options).stdout)

    def write(self, name, content):
        path = self.dir / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, dict):
            content = json.dumps(content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def files(self, directory="."):
        return sorted(str(p.relative_to(self.dir / directory)) for p in (self.dir / directory).rglob("*") if p.is_file())


def post(fd=None, config=None, **entry):
    entry = {"overlay_engine": "VIDEO1", **entry, **({"fd": fd} if fd else {})}
    return {"adf_buffers": [entry], "malidp_buffers": [{"adf_buffer_index": 0, **(config or {})}]}


def solid(color, **config):
    return post({"color": color}, config, format="XRGB8888", w=16, h=8)


def scene(*posts, mode="32x16", **keys):
    return {"mode": mode, **keys, "posts": list(posts)}


CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]


def unfilter(kind, row, above, step):
    if kind == 2:
        return bytes((a + b) & 255 for a, b in zip(row, above))
    row = bytearray(row)
    for i in range(len(row) if kind else 0):
        a, b, c = row[i - step] if i >= step else 0, above[i], above[i - step] if i >= step else 0
        paeth = min((a, b, c), key=lambda value: abs(a + b - c - value))
        row[i] = (row[i] + (a, b, (a + b) // 2, paeth)[kind - 1]) & 255
    return row


def read_png(path):
    """Returns a PNG file's rows of 16-bit (r, g, b, a) pixels, using a decoder that is independent of libpng."""
    data, chunks, at = Path(path).read_bytes(), {}, 8
    while at < len(data):
        size, name = struct.unpack_from(">I4s", data, at)
        chunks[name] = chunks.get(name, b"") + data[at + 8:at + 8 + size]
        assert data[at + 8 + size:at + 12 + size] == struct.pack(">I", zlib.crc32(data[at + 4:at + 8 + size]))
        at += 12 + size
    assert b"IEND" in chunks
    w, h, depth, kind, _, _, interlaced = struct.unpack(">IIBBBBB", chunks[b"IHDR"])
    n, top, clear = CHANNELS[kind], (1 << depth) - 1, chunks.get(b"tRNS", b"")

    def color(samples):
        if kind == 3:
            index = samples[0]
            return tuple(257 * v for v in (*chunks[b"PLTE"][3 * index:3 * index + 3], (clear + b"\xff" * 256)[index]))
        alpha = samples[-1] if kind & 4 else 0 if clear == struct.pack(f">{n}H", *samples) else top
        return tuple(v * 65535 // top for v in (*(samples[:3] if kind & 2 else samples[:1] * 3), alpha))

    rows, stream, at = [[None] * w for _ in range(h)], zlib.decompress(chunks[b"IDAT"]), 0
    for left, first, dx, dy in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        columns = range(left, w, dx)
        size = (len(columns) * n * depth + 7) // 8
        row = bytes(size)
        for y in range(first, h, dy) if size else ():
            row = unfilter(stream[at], stream[at + 1:at + 1 + size], row, max(n * depth // 8, 1))
            at += 1 + size
            samples = (struct.unpack(f">{size // 2}H", row) if depth == 16 else
                       [byte >> shift & top for byte in row for shift in range(8 - depth, -1, -depth)])
            for i, x in enumerate(columns):
                rows[y][x] = color(list(samples[i * n:i * n + n]))
    return rows


def rgb_bytes(path):
    return bytes((v + 128) // 257 for row in read_png(path) for pixel in row for v in pixel[:3])


def pixel(path, x, y):
    return "#%02x%02x%02x" % tuple(v // 257 for v in read_png(path)[y][x][:3])


def png_size(path):
    return struct.unpack_from(">II", Path(path).read_bytes(), 16)


def make_png(w, h, depth, kind, sample, interlaced=False, **extra):
    """Returns the bytes of a PNG file. sample(x, y, channel) gives each value, and `extra` adds chunks by name."""
    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    stream = b""
    for left, first, dx, dy in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        for y in range(first, h, dy) if left < w else ():
            bits = "".join(f"{sample(x, y, c):0{depth}b}" for x in range(left, w, dx) for c in range(CHANNELS[kind]))
            bits += "0" * (-len(bits) % 8)
            stream += b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", w, h, depth, kind, 0, 0, interlaced))
            + b"".join(chunk(name.encode(), data) for name, data in extra.items())
            + chunk(b"IDAT", zlib.compress(stream)) + chunk(b"IEND", b""))
