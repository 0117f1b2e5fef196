"""A flag that is given twice, of which the parser would keep the last without a word."""

from collections.abc import Iterable
from copy import copy
from typing import Any

from typer import BadParameter
from typer.core import TyperCommand, TyperOption

from starcut.cli.console import tell
from starcut.instances.errors import InputError, quoted

# Whoever repeats one of these means both. Any other is repeated to override a script's default.
_MEANT_TO_ADD = ("--sheet", "--material", "--bins", "--defects", "--allocation")


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = list(args)
        try:
            rest = super().parse_args(ctx, args)
        except BadParameter as error:
            error.message = error.message.removeprefix("Value error, ")  # from typer's validator
            raise
        # A twin in which every flag may be repeated sees all the values.
        twin = copy(self)
        twin.params = [copy(parameter) for parameter in self.params]
        for parameter in twin.params:
            parameter.multiple = isinstance(parameter, TyperOption)
        given = twin.make_parser(ctx).parse_args(words)[0]
        for option in self.params:
            if isinstance(option, TyperOption):
                _tell_of_repeats(option, given.get(option.name or "") or ())
        return rest


def _tell_of_repeats(option: TyperOption, values: Iterable[Any]) -> None:
    """A flag that takes NAME=VALUE may be repeated, but for each name once."""
    firsts: dict[str, Any] = {}
    if option.multiple and "=" not in (option.metavar or ""):
        return
    for value in values:
        first = firsts.setdefault(value.partition("=")[0].strip() if option.multiple else "", value)
        if first != value:
            twice = f"{option.opts[0]} is given twice, as {quoted(first)} and as {quoted(value)}"
            if option.opts[0] in _MEANT_TO_ADD:
                raise InputError(f"{twice}; keep one")
            tell(f"note: {twice}; the last counts")
