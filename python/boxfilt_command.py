"""The `boxfilt-gpu` command, as pip installs it.

It stands outside the package, whose import of NumPy takes longer than most runs and starts threads.
"""

import glob
import signal
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec


def expanded(argument: str) -> list[str]:
    """The files that a wildcard names, or else the argument itself. Windows' shells leave this to each program."""
    return sorted(glob.glob(argument.replace("[", "[[]"))) or [argument]


def main() -> int:
    package = find_spec("boxfilt")
    native = package and PathFinder.find_spec("boxfilt._native", package.submodule_search_locations)
    if native is None or native.loader is None:
        raise SystemExit("error: the package boxfilt is incomplete; install it again")
    module = module_from_spec(native)
    native.loader.exec_module(module)
    # Python would hold Ctrl-C back until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        arguments = [word for argument in arguments for word in expanded(argument)]
    return int(module.main(["boxfilt-gpu", *arguments]))


if __name__ == "__main__":
    sys.exit(main())
