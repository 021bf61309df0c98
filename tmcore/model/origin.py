"""How a design was made."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import param

from .. import checks
from ..errors import InputError
from .frozen import FIXED, Frozen


class Origin(Frozen):
    """The last method that was applied to a design, with what it takes to repeat it.

    Parameters
    ----------
    method : str, default "manual"
        Its name, such as ``taper`` or ``shift``.
    settings : mapping of str to object, optional
        Its arguments.
    seed : int, optional
        Its random seed, if it took one.

    Raises
    ------
    InputError
        If the settings are not plain JSON data.
    """

    method: str = param.String(doc="Such as taper, shift or manual.", **FIXED)
    settings: dict[str, Any] = param.Parameter(doc="The method's arguments, as JSON data.", **FIXED)
    seed: int | None = param.Parameter(doc="The random seed, if the method took one.", **FIXED)

    def __init__(
        self,
        method: str = "manual",
        settings: Mapping[str, Any] | None = None,
        seed: int | None = None,
    ) -> None:
        if not isinstance(method, str) or not isinstance(settings, Mapping | None):
            raise InputError("an origin's method must be text, and its settings a mapping")
        try:
            # Through JSON and back, so that a saved design equals the one in memory.
            plain = json.loads(json.dumps(dict(settings or {}), allow_nan=False, default=_listed))
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"an origin's settings must be plain JSON data: {error}") from None
        super().__init__(
            method=method,
            settings=plain,
            seed=None if seed is None else checks.integer("seed", seed, low=0),
        )


def _listed(value: object) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} is not")


#: Of a table whose array had to be turned to lie along x, or in the x-y plane. The file of its
#: element may be in the table's axes too.
TURNED = Origin("table", {"turned": True})
