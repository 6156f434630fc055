"""Small turns of phrase for messages and the report."""


def counted(count: int, noun: str) -> str:
    """As in "1 bout" and "2 bouts"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
