"""Telling one crash from another, by what the solver said."""

import re

# The last frame of a Python traceback, and the type of the error below it.
_RAISED = re.compile(r'File "(.*)", line (\d+).*\n(?:    .*\n|  \[.*\n)*([\w.]+)')
_ENDING = re.compile(r"exited with code \d+|killed by signal \d+")
_PLACE = re.compile(r"\b\w+\.[A-Za-z]{1,5}:\d+")  # as C, Rust, Java and Go give it
_TYPE = re.compile(r"\b\w+(?:Error|Exception)\b")
_WORD = re.compile(r"\b[A-Za-z_]{2,}\b")
_MOST_WORDS = 8


def error_of(message: str) -> str:
    """The error's type and place. Where there is no place, the words of the last line stand in."""
    if raised := _RAISED.findall(message):
        file, line, kind = raised[-1]
        # The stack runs out at any line of the recursion.
        return kind if kind == "RecursionError" else f"{kind} at {file}:{line}"
    ending, place, kind = (pattern.findall(message)[:1] for pattern in (_ENDING, _PLACE, _TYPE))
    last = _ENDING.split(message)[-1].strip().rpartition("\n")[2]
    words = [*dict.fromkeys(_WORD.findall(last))][:_MOST_WORDS]
    return " ".join([*ending, *kind, *(place or words)])
