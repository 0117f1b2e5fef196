"""The manual's examples run, in the order of their page, and what it points to exists."""

import re
import shlex
from pathlib import Path

import pytest

import starcut

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("benchmarks/*.md")])]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text()], ids=lambda page: page.name
)
def test_the_examples_run(page, cli):
    for language, text in BLOCK.findall(page.read_text()):
        if named := re.match(r"# file: (\S+)\n", text):
            Path(named[1]).write_text(text)
        elif language == "python":
            exec(text, {"__name__": "example"})
        elif language == "json":
            Path("example.json").write_text(text)
            assert starcut.read("example.json").problem in text
        elif language == "sh":
            for line in re.findall(r"^starcut (.*)", text, re.MULTILINE):
                code, _, error = cli("", *shlex.split(line, comments=True))
                assert code == line.endswith("# exits with 1"), (line, error)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_modules_exist(page):
    text = page.read_text()
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / (name or page.name)
        assert target.exists(), name
        if anchor:
            assert anchor in [
                t.lower().replace(" ", "-")
                for t in re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            ]
    for name in re.findall(r"`(\w+/[\w/]+\.py)`", text):
        assert any((ROOT / folder / name).exists() for folder in ("", "starcut", "tests")), name
