"""What people read is plain American English, wherever it is written."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MONTH = "January|February|March|April|May|June|July|August|September|October|November|December"

NOT_OUR_READERS_WORDS = [
    r"mend(s|ed|ing)?",
    r"set-ups?",
    r"(un)?sociable",
    r"by (day|night)(?!-)",
    r"nothing good",
    r"(is|are|was|were|not|been) (yet )?drawn",
    r"owe[sd]?",
    r"(stood|stands?|standing) in for",
    r"ended (un)?confirmed",
    r"(un)?proved",
    r"judge[sd]?|judging",
    r"vouch\w*",
    r"anew|afresh",
    r"digests?(?! login| \Z|\Z)",  # HTTP has a login of that name
    r"fortnight\w*|whilst|amongst|towards|afterwards|straight away",
    r"(un)?tick(ed)? (the|a|each|any|it)|(un)?ticked",
]
BRITISH_SPELLINGS = [
    r"practis\w+",
    r"\w*(recogn|organ|author|normal|summar|apolog|custom|initial|minim|maxim|synchron|real|categor"
    r"|emphas|final|priorit|standard|util|capital|serial|memor|optim)is(e[sdr]?|ing|ations?)",
    r"analys(e|ed|ing)",
    r"\w*(col|behavi|fav|hon|neighb|lab|hum|rum|flav|harb)our\w*",
    r"(cent|met|lit|theat|fib|kilomet)res?|centred",
    r"licences?|defences?|offences?",
    r"(cancel|label|travel|signal|model|dial|total|level|channel)l(ed|ing)",
    r"catalogues?|analogue|programmes?|judgements?|greys?|greyed|enrol|fulfil|ageing",
    r"learnt|spelt|misspelt|burnt",
]
OTHER_HABITS = [
    rf"(?<![\d:.-])(?<!and )\d\d? ({MONTH})(?! \d\d?\b)",  # 11 March
    r"%H:%M",  # a time without AM or PM
]
UNWANTED = re.compile(
    rf"(?<![\w./-])(?:{'|'.join(NOT_OUR_READERS_WORDS + BRITISH_SPELLINGS + OTHER_HABITS)})(?!\w)",
    re.IGNORECASE,
)
# Keys, stored values and template variables keep their released spelling.
NOT_PROSE = re.compile(
    r"`[^`\n]*`|\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}|[\"'][\w.-]+[\"']|\bclass=\"[^\"]*\"", re.DOTALL
)


# These keep their released spelling in a CSV file, or are written for a machine or a file.
NOT_FOR_READING = {
    "received it; forwarding not owed or not shown",
    "test cancelled",
    "%m/%d/%y %H:%M:%S",
}


def unwanted_in(text):
    prose = " ".join(NOT_PROSE.sub("~", text).split())
    return [match[0] for match in UNWANTED.finditer(prose)]


def sentences_in_source(path):
    """Strings with a space in them, less patterns, and less docstrings that no help page shows."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    skipped = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            if "Example: easplan" not in str(node.value.value):
                skipped.add(node.value)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re."):
            skipped.update(ast.walk(node))
        elif isinstance(node, ast.JoinedStr) and len(node.values) == 1:
            skipped.update(ast.walk(node))  # a value alone, as a file holds it
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in skipped:
            if node.value in NOT_FOR_READING:
                continue
            if " " in node.value or node.value.istitle() or "%H" in node.value:
                yield node.lineno, node.value


def sentences_in_document(path):
    yield from enumerate(path.read_text(encoding="utf-8").splitlines(), 1)


def hits(patterns, sentences_in):
    paths = sorted(path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file())
    assert paths
    return [
        f"{path.relative_to(ROOT).as_posix()}:{line}: {word}"
        for path in paths
        for line, text in sentences_in(path)
        for word in unwanted_in(text)
    ]


@pytest.mark.parametrize(
    "text",
    ["Mend the cable", "No time is drawn", "on 11 March", "not recognised", "It was cancelled."],
)
def test_the_scan_sees_what_it_is_for(text):
    assert unwanted_in(text)


def test_the_scan_passes_american_english_and_stored_values():
    assert not unwanted_in('Amend it by March 11. It was canceled: `status` is "cancelled".')


def test_messages_and_help():
    assert hits(["scheduler/**/*.py", "windows/*.py"], sentences_in_source) == []


def test_templates_plans_and_the_manual():
    patterns = ["templates/**/*", "plans/*.toml", "README.md", "docs/*.md", "windows/*.txt"]
    assert hits(patterns, sentences_in_document) == []
