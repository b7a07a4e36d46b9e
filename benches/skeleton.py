#!/usr/bin/env python3
"""Times `mapper --skeleton` beside KeplerMapper's graph of the same animal, and checks the skeleton."""

import argparse
from pathlib import Path

from peers import install, peer, report
from product import build, document, example, heading, process


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder with the paper's elephant.csv [default: a built-in cloud]")
    data = parser.parse_args().data
    build()
    install()
    if data:
        animal, name, scale = data / "elephant.csv", "Elephant", 100
    else:
        animal, name, scale = example("quadruped", 42_321), "Quadruped", 1
    skeleton = document("mapper", animal, "--skeleton")
    if skeleton["betti"][:2] != [1, 0] or not 5 <= len(skeleton["tips"]) <= 9:
        raise SystemExit(f"the skeleton has Betti numbers {skeleton['betti']} and {len(skeleton['tips'])} tips")
    cost, theirs = process("mapper", animal, "--skeleton"), peer("kmapper", animal, scale)
    heading("Work", "Ours", "Peak memory", "Peer", "Its time", "Lead")
    report(f"{name}, `mapper --skeleton`", cost.seconds, f"{cost.megabytes:.0f} MB", "KeplerMapper", theirs)


if __name__ == "__main__":
    main()
