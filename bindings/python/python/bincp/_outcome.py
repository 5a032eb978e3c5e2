"""The codes of the rows of `invert_moments`."""

import enum


class Outcome(enum.IntEnum):
    """What became of a row of `invert_moments`. Those that are not negative come with a usable rule."""

    REALIZED = 0
    """The rule reproduces every moment within the tolerance."""
    LIMIT = 1
    """Only a limit of realizable moments: the rule gives all but the top one or two."""
    TRUNCATED = 2
    """The rule is that of a prefix: outside the direct mode, the longest one that is realizable."""
    REPAIRED = 3
    """Not realizable: the rule is that of the nearest realizable moments."""
    BOUNDARY = 4
    """A closure was asked for, and the row has the ordinary rule of its rank boundary."""
    NOT_REALIZABLE = -1
    """Proven not to be realizable."""
    NOT_FINITE = -2
    """A moment is NaN, infinite or masked."""
    UNDECIDED = -3
    """The precision reached its cap."""
    OUT_OF_RANGE = -4
    """A node or a weight, or in the direct mode a moment, is beyond the range of a float."""
