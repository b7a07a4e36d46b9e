"""The `boxfilt-gpu` command that the package installs."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import boxfilt_command
import pytest

import boxfilt

COMMAND = [sys.executable, "-m", "boxfilt_command"]


def test_it_gives_the_package_s_answer_without_importing_numpy():
    line = [
        sys.executable,
        "-X",
        "importtime",
        *COMMAND[1:],
        "shape",
        "--example",
        "ring",
        "--points",
        "2000",
        "--json",
    ]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", check=True)
    assert json.loads(done.stdout)["betti"] == list(boxfilt.shape(boxfilt.example("ring", points=2000)).betti)
    assert "importlib" in done.stderr and "numpy" not in done.stderr


@pytest.mark.parametrize(("argument", "words"), [("missing.csv", "no such file"), ("--nonsense", "boxfilt-gpu shape")])
def test_a_mistake_gets_the_command_s_message_and_code(argument, words):
    done = subprocess.run([*COMMAND, "shape", argument], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 2
    assert words in done.stderr and "Traceback" not in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="makes a named pipe")
def test_ctrl_c_ends_it_at_once(tmp_path):
    os.mkfifo(tmp_path / "pipe")

    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    # The pipe opens once the command has begun to read it.
    with (
        subprocess.Popen([*COMMAND, "shape", tmp_path / "pipe"], preexec_fn=heed_ctrl_c) as child,
        open(tmp_path / "pipe", "wb"),
    ):
        child.send_signal(signal.SIGINT)
        assert child.wait(timeout=60) == -signal.SIGINT


def test_wildcards_expand_as_a_shell_would(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.csv", "a.csv", "a[1].txt", "a1.txt"):
        (tmp_path / name).touch()
    assert boxfilt_command.expanded("*.csv") == ["a.csv", "b.csv"]
    assert boxfilt_command.expanded("a[1].txt") == ["a[1].txt"]
    assert boxfilt_command.expanded("*.npy") == ["*.npy"]


def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
    making, using = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(making, {})
    line, *shown = re.search(r"```console\n(.*?)```", page, re.DOTALL)[1].splitlines()
    done = subprocess.run([*COMMAND, *line.split()[2:]], capture_output=True, encoding="utf-8", check=True)
    assert set(shown) <= set((done.stderr + done.stdout).splitlines())
    with pytest.warns(UserWarning, match="z-scores|row index"):
        exec(using, {})
