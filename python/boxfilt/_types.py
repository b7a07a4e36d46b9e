"""The types in the package's signatures."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Path: TypeAlias = str | PathLike[str]

Share: TypeAlias = float | np.floating[Any] | str | Fraction | Decimal
# Not Sequence, which a str is too.
Shares: TypeAlias = list[Any] | tuple[Share, ...] | NDArray[Any]

Backend: TypeAlias = Literal["auto", "gpu", "cpu"]
Birth: TypeAlias = Literal["pivot", "grown"]
Complex: TypeAlias = Literal["auto", "flag", "cubical"]
Cover: TypeAlias = Literal["pixel", "point"]
Filtration: TypeAlias = Literal["box", "rips", "dtm", "sublevel", "superlevel"]
Delay: TypeAlias = int | str | Sequence[int]
Normalize: TypeAlias = Literal["none", "standard", "whiten", "signal", "counts", "unit"]
Period: TypeAlias = float | str | Sequence[float] | Mapping[str, float]
Project: TypeAlias = int | Literal["auto", "none"]
Solver: TypeAlias = Literal["auto", "lp", "direct", "full-lp"]
