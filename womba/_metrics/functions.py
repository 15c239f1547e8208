"""The user's own metrics, and the mark for one that is costly."""

from collections.abc import Callable, Mapping
from functools import partial

from womba._case.schema import Case
from womba._errors import InputError

Function = Callable[[Case], float]
Functions = Mapping[str, Function]


class Costly(partial[float]):
    """A function that is called once for each design."""


def costly(function: Function) -> Function:
    """Mark a function of your own, such as a CFD run, to be called only once for each design.

    Its value under the case's own model then stands under every other. An unmarked function is
    called again under each credible model, and for the cross-check and the error bands.

    Parameters
    ----------
    function : callable
        From a design's case to a number.

    Returns
    -------
    callable
        To give in `functions`.

    Examples
    --------
    >>> @womba.costly
    ... def price(case):
    ...     return 300.0 * case.rotor.blades
    >>> womba.metrics(case, [], functions={"price": price})
    {'price': 900.0}
    """
    if not callable(function):
        raise InputError(f"costly: needs a function from a case to a number, not {function!r:.60}")
    return Costly(function)


def costly_names(functions: Functions) -> list[str]:
    """The names of those that are marked."""
    return [name for name, function in functions.items() if isinstance(function, Costly)]
