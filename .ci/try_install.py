"""Installs a wheel or a git URL in a new environment, and does what the READMEs show: `try_install.py REQUIREMENT`."""

import json
import os
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def try_in(folder: Path, requirement: str) -> None:
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([scripts / "pip", "install", "--quiet", "--no-compile", requirement], check=True)

    def run(program: str, *arguments: str) -> str:
        # With only the environment on the path, there is no Rust and no C compiler.
        variables = os.environ | {"PATH": str(scripts), "PYTHONPATH": "", "PYTHONUTF8": "1"}
        return subprocess.check_output([scripts / program, *arguments], cwd=folder, env=variables, encoding="utf-8")

    packages = {package["name"] for package in json.loads(run("pip", "list", "--format", "json"))}
    assert packages - {"pip", "setuptools"} == {"boxfilt", "numpy"}, packages
    for readme in ("README.md", "python/README.md"):
        example = re.search(r"^```python\n(.*?)^```", (ROOT / readme).read_text("utf-8"), re.DOTALL | re.MULTILINE)
        assert example, f"{readme} has no Python example"
        print(run("python", "-c", example[1]))
    run("boxfilt-gpu", "example", "ring", "-o", "ring.csv")
    shape = json.loads(run("boxfilt-gpu", "shape", "ring.csv", "--json", "-o", "ring.png"))
    assert shape["betti"] == [1, 1], shape["betti"]
    assert (folder / "ring.png").read_bytes().startswith(b"\x89PNG")
    print("The package and the command work with NumPy alone.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        try_in(Path(scratch), sys.argv[1])
