"""What all pictures share: their style, and what a problem supplies to be drawn."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MISSING_LETTER = "Glyph .* missing"  # matplotlib's warning
_WIDTH = 13  # inches
_STYLE: Any = {
    "text.parse_math": False,  # a name such as $x_1$ is text
    "text.usetex": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "font.size": 9,
}


class Drawing(NamedTuple):
    """Functions of an instance and a solution.

    `height` gives the inches wanted. `draw` takes a panel first, fills it, and returns a caption.
    `pages` gives a whole PDF, where one page is not enough, and `html` a whole web page.
    """

    height: Callable[[Any, Any], float]
    draw: Callable[[Any, Any, Any], str]
    pages: Callable[[Any, Any], bytes | None] = lambda *_: None
    has_html: Callable[[Any], bool] = lambda _: False
    html: Callable[[Any, Any], str] = lambda *_: ""


def legible(text: str) -> str:
    """Text without the control characters that SVG cannot hold."""
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text)


@contextmanager
def new_figure(height: float, width: float = _WIDTH) -> Iterator["Figure"]:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_LETTER, append=True)  # unless a caller asks
        yield Figure(figsize=(width, height), dpi=110, layout="constrained")


def rendered(figure: "Figure", kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind)
    return buffer.getvalue()
