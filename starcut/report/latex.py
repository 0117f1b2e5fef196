"""Tables as LaTeX, with booktabs."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from starcut.report.tables import Best, Table

_PAGE = 40  # rows
_SPECIAL = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[*"},  # which a row's end would take for its argument
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{MINUS SIGN}": "$-$",
}
_TYPESET = re.compile("(?![ĦħĸĿŀŉŦŧ])[ -~¡-ž]")  # by pdfLaTeX, in the encoding T1
_GREEK = re.compile("[α-ξπρσ-ωΓΔΘΛΞΠΣΦΨΩ]")  # noqa: RUF001

_HEAD = r"""% Needs \usepackage[T1]{fontenc} and \usepackage{booktabs,graphicx}.
\providecommand{\fittable}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
"""
_DOCUMENT = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,booktabs,graphicx}
\usepackage[margin=2cm]{geometry}
\begin{document}
\input{tables}
\clearpage
\centering
FIGURES
\end{document}
"""


def tables_tex(tables: Sequence[Table]) -> str:
    """For a paper's `\\input`. A long table is continued in further floats."""
    lines = [_HEAD]
    for table in tables:
        rows = list(zip(*(column.cells for column in table.columns), strict=True))
        for start in range(0, len(rows), _PAGE):
            caption = rf"\caption{{{escaped(table.caption)}}}\label{{tab:{table.name}}}"
            lines += (
                r"\clearpage\begin{table}[htp]" if start else r"\begin{table}[htp]",
                r"\centering",
                r"\addtocounter{table}{-1}\caption{Continued.}" if start else caption,
                rf"\smallskip\fittable{{\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
                r"\toprule",
                *_header(table),
                r"\midrule",
                *(_row([escaped(r[0]), *map(_number, r[1:])]) for r in rows[start : start + _PAGE]),
                r"\bottomrule",
                r"\end{tabular}}",
                "\\end{table}\n",
            )
    return "\n".join(lines)


def document_tex(figures: Sequence[str]) -> str:
    """A whole document that shows the tables and the figures."""
    return _DOCUMENT.replace("FIGURES", "\n".join(rf"\includegraphics{{{f}}}" for f in figures))


def escaped(text: str) -> str:
    """A letter that pdfLaTeX would stop at is given by its code point."""
    letters = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(
        _letter(letter) + "{}" * (letter == following and letter in "-',")  # no ligature
        for letter, following in zip(letters, f"{letters[1:]} ", strict=False)
    )


def _letter(letter: str) -> str:
    if letter in _SPECIAL or _TYPESET.match(letter):
        return _SPECIAL.get(letter, letter)
    if _GREEK.match(letter):
        name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.title() if letter.isupper() else name}$"
    return f"(U+{ord(letter):04X})"


def _header(table: Table) -> Iterator[str]:
    """A solver with several columns has its label above them."""
    if not any(column.solver and column.title for column in table.columns):
        yield _row([escaped(column.solver or column.title) for column in table.columns])
        return
    spans, rules, last = [], [], 0
    for solver, columns in groupby(table.columns, lambda column: column.solver):
        first, last = last + 1, last + (count := len(list(columns)))
        spans.append(rf"\multicolumn{{{count}}}{{c}}{{{escaped(solver)}}}")
        rules.append(rf"\cmidrule(lr){{{first}-{last}}}" * bool(solver))
    yield from (_row(spans), "".join(rules), _row([escaped(c.title) for c in table.columns]))


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _number(cell: str) -> str:
    text = escaped(cell.replace("-", "\N{MINUS SIGN}")).replace(",", r"\,")
    return rf"\textbf{{{text}}}" if isinstance(cell, Best) else text
