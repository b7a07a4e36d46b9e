"""Prints the licence texts of everything that a binary holds: `notices.py TARGET`. They must go wherever it goes."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], encoding="utf-8")


def main(target: str) -> None:
    tree = cargo("tree", "-p", "boxfilt-python", "--target", target, "-e", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    lines = ["boxfilt-gpu holds code and fonts from these packages. Their licence texts follow the list.", ""]
    holders: dict[str, list[str]] = defaultdict(list)
    for package in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name not in linked or package["source"] is None:
            continue
        lines.append(f"{name}: {package['license']}, {package['repository']}")
        # Fonts and C libraries keep their own licences further down.
        for path in sorted(Path(package["manifest_path"]).parent.rglob("*")):
            if NOTICE.match(path.name) and path.is_file():
                holders[path.read_text("utf-8", "replace").strip()].append(name)
    for text, names in holders.items():
        lines += ["", "=" * 80, ", ".join(dict.fromkeys(names)), "=" * 80, text]
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main(sys.argv[1])
