"""Coordinates as observers read them."""

from starcut.instances.numbers import Rational


def hours(degrees: float | Rational, separator: str = ":") -> str:
    return _sexagesimal(round(degrees * 24_000) % 8_640_000, 2, separator)


def signed_degrees(degrees: float | Rational, separator: str = ":") -> str:
    tenths = round(degrees * 36_000)
    return ("-" if tenths < 0 else "+") + _sexagesimal(abs(tenths), 1, separator)


def _sexagesimal(count: int, decimals: int, separator: str) -> str:
    seconds, fraction = divmod(count, 10**decimals)
    fields = seconds // 3600, seconds // 60 % 60, seconds % 60
    return separator.join(f"{field:02}" for field in fields) + f".{fraction:0{decimals}}"
