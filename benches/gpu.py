#!/usr/bin/env python3
"""Counts what four runs ask of an adapter, and times it beside the CPU back end. `bench` checks that both agree."""

import argparse
from pathlib import Path

from product import build, document, duration, example, heading, row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with the paper's elephant.csv [default: a built-in cloud]")
    data = parser.parse_args().data
    build()
    name, solid, scale = (
        ("Elephant", data / "elephant.csv", 100) if data else ("Quadruped", example("quadruped", 42_321), 1)
    )
    ring = example("ring", 1_000_000)
    cases = [
        ("Noisy circle", example("noisy-circle", 150), "--pixel-size 2"),
        (name, solid, f"--scale {scale} --pixel-size 2 --alpha 0.1 --max-dim 2"),
        ("Ring of 1,000,000", ring, "--pixel-size 1 --mass 0.025"),
        ("The same", ring, "--pixel-size 1 --mass 0.005,0.01,0.025,0.05"),
    ]
    heading("Work", "Submissions", "Dispatches", "Wide", "Sent", "Read back", "Adapter", "CPU", "Ratio")
    for name, cloud, flags in cases:
        report = document("bench", cloud, f"{flags} --solver direct --time-limit 600")
        if report["adapter"] is None:
            raise SystemExit("no adapter was found; see `boxfilt-gpu devices`")
        cpu, gpu = (result["timings"] for result in report["cases"][0]["results"])
        dispatches, workgroups, wide = (
            sum(kernel[count] for kernel in gpu["kernels"]) for count in ["dispatches", "workgroups", "wide_workgroups"]
        )
        seconds = [timings["seconds"]["total"]["median"] for timings in [gpu, cpu]]
        row(
            f"{name}, `{flags}`",
            str(gpu["submissions"]),
            str(dispatches),
            f"{wide / workgroups:.0%}",
            *(f"{gpu[way] / 1e6:.2f} MB" for way in ["bytes_uploaded", "bytes_downloaded"]),
            *map(duration, seconds),
            f"{seconds[0] / seconds[1]:.2g}×",
        )
    software = ", which is software: its times are not GPU times" if report["adapter"]["software"] else ""
    print(f"\nThe adapter is {report['adapter']['name']}{software}.")


if __name__ == "__main__":
    main()
