"""Checks that two builds of the command write the same bytes: `same_results.py BINARY OTHER`."""

import subprocess
import sys
import tempfile
from pathlib import Path

# Each command with the formats to compare. The built-in clouds are drawn by the binary too.
CASES = {
    "shape --example ring": "json csv svg html",
    "shape --example noisy-ellipse": "json csv",
    "shape --example concentric-circles": "json csv",
    "shape --example torus --points 3000": "json csv",
    "shape --example sphere --points 1500": "json",
    "shape --example quadruped --points 5000": "json csv",
    "shape --example loop-10d": "json csv",
    "shape --example ring --points 2000 --normalize whiten": "json",
    "run --example ring": "json",
    "run --example loop-10d --points 200 --project 3": "json",
    "compare --example noisy-circle": "json",
    "bifiltration --example noisy-circle": "json",
    "mapper --example quadruped --points 5000": "json",
    "mapper --example quadruped --points 5000 --skeleton": "json",
}


def written(binary: str, line: str, formats: list[str]) -> list[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"result.{extension}") for extension in formats]
        command = [binary, *line.split(), "--backend", "cpu", "--quiet", *(f"--output={path}" for path in paths)]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return [path.read_bytes() for path in paths]


def main(binary: str, other: str) -> bool:
    differs = False
    for line, extensions in CASES.items():
        formats = extensions.split()
        results = written(binary, line, formats), written(other, line, formats)
        for extension, ours, theirs in zip(formats, *results, strict=True):
            print("same     " if ours == theirs else "DIFFERENT", f"{line} (.{extension})", flush=True)
            if ours != theirs:
                differs = True
                at = next((at for at, pair in enumerate(zip(ours, theirs, strict=False)) if pair[0] != pair[1]), 0)
                print(*(content[max(at - 60, 0) : at + 40] for content in (ours, theirs)), sep="\n")
    return differs


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
