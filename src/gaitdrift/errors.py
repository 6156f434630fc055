"""The error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A fault that the user can mend. The message names the place, the cause and the cure; no traceback is shown."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Suggest the nearest choice, or list them all when none is near."""
    options = sorted(choices)
    folded = {option.casefold(): option for option in options}
    nearest = get_close_matches(word.casefold(), folded, n=1, cutoff=0.5)
    return f'Did you mean "{folded[nearest[0]]}"?' if nearest else f"Choose from: {', '.join(options)}."
