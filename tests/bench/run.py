"""Measures the CPU time and memory of `malidp-sim run`. Usage: `python3 tests/bench/run.py BUILD/malidp-sim`."""
import os
import subprocess
import sys
import time
from pathlib import Path

PROGRAM = Path(sys.argv[1]).resolve()
FLIPPER = PROGRAM.parent / "tests/run/flipper"


def start(steps: str, *options: str) -> subprocess.Popen[str]:
    command = [str(PROGRAM), "run", *options, "--", str(FLIPPER), *steps.split()]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


def answer(process: subprocess.Popen[str], word: str) -> list[str]:
    assert process.stdout
    return next(line for line in process.stdout if line.startswith(word)).split()[1:]


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def pace() -> None:
    with start("planes 4 flip 10 flip 600 wait 60") as process:
        first, before = int(answer(process, "vblanks")[0]), cpu_seconds(process.pid)
        vblanks = int(answer(process, "vblanks")[0])
        print(f"Four changing 1080p planes: 600 frames in {vblanks} vblanks, with",
              f"{(cpu_seconds(process.pid) - before) / 0.6:.1f} ms of our CPU for each; the first 10 took {first}")
        process.terminate()


def idle() -> None:
    with start("flip 1 wait 60") as process:
        answer(process, "waiting")
        time.sleep(1)
        before = cpu_seconds(process.pid)
        time.sleep(5)
        print(f"An idle 1080p screen: {(cpu_seconds(process.pid) - before) / 5:.1%} of a core")
        process.terminate()


def tests() -> None:
    with start("planes 4" + " time-tests 3000" * 5) as process:
        rounds = [answer(process, "microseconds") for _ in range(5)]
    ours, bare = (min(float(pair[i]) for pair in rounds) for i in (0, 1))
    print(f"A four-plane TEST_ONLY: {ours:.1f} us, {ours / bare:.1f}x a bare round trip of {bare:.1f} us")


def peak_kb(frames: int) -> int:
    with start(f"planes 4 flip {frames} wait 60", "--fast", "--mode", "1280x720@60", "--report", os.devnull) as process:
        answer(process, "waiting")
        status = Path(f"/proc/{process.pid}/status").read_text()
        process.terminate()
    return int(status.partition("VmHWM:")[2].split()[0])


def memory() -> None:
    few, many = peak_kb(200), peak_kb(2000)
    print(f"Peak memory under run: {few // 1024} MB for 200 frames, {many / few:.2f}x that for 2000")


if __name__ == "__main__":
    pace()
    idle()
    tests()
    memory()
