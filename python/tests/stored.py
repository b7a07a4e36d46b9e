"""The results that release 98e48ad pickled, and the files that it saved from them. They are never written again."""

import gzip
import pickle
import warnings
from pathlib import Path

FOLDER = Path(__file__).with_name("saved") / "98e48ad"


def opened(name):
    with warnings.catch_warnings():
        # scikit-learn warns of an estimator from another version of itself.
        warnings.simplefilter("ignore")
        return pickle.loads(gzip.decompress((FOLDER / f"{name}.pickle.gz").read_bytes()))


def saved_text(name, extension):
    return gzip.decompress((FOLDER / f"{name}.{extension.lstrip('.')}.gz").read_bytes()).decode()


def holds(new, old, place="document"):
    """Assert that a document has every value of an older one. Its objects may have gained members."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{place}.{key} is gone"
            holds(new[key], value, f"{place}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), f"{place} has {len(new)} items, not {len(old)}"
        for index, (now, then) in enumerate(zip(new, old, strict=True)):
            holds(now, then, f"{place}[{index}]")
    else:
        assert new == old, f"{place} is {new!r}, not {old!r}"
    return True
