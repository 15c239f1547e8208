"""How well the solver did at the operating points that a rotor's results rest on."""

from womba._arrays import Floats


class SolverHealth:
    """`failed_share` is the greatest share of the load on failed tubes, at any such point.

    Points that only lead a search to a peak are not among them.
    """

    def __init__(self) -> None:
        self.failed_share = 0.0

    def rely_on(self, failed_shares: Floats) -> None:
        """Count these points among those that the results rest on."""
        if failed_shares.any():
            self.failed_share = max(self.failed_share, *failed_shares.tolist())
