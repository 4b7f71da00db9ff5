"""The manual's pages, and the blocks that they show."""

import re

from etcore.home import workflow_folder

ROOT = workflow_folder()
GLOBS = ("*.md", "docs/**/*.md", "config/*.md", "results/*.md")
PAGES = sorted(path.relative_to(ROOT).as_posix() for glob in GLOBS for path in ROOT.glob(glob))
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
SCHEDULE = r"([\d*]+ ){5}cd \S+ && "
"""How a line of a crontab starts."""


def text(page):
    return (ROOT / page).read_text("utf-8")


def _kind(language, body):
    if language == "python" and re.search(r"^(use )?rule ", body, re.MULTILINE):
        return "snakefile"
    return "sh" if re.match(SCHEDULE, body) else language


def shown(page):
    """The kind and the text of each fenced block, and of each indented command."""
    indented = re.findall(r"^ {4,}((?:etcore|make|pip|python) .*)", FENCED.sub("", text(page)), re.MULTILINE)
    return [(_kind(*block), block[1]) for block in FENCED.findall(text(page))] + [("sh", line) for line in indented]


def blocks(kind, *pages):
    """Of the whole manual, unless pages are given."""
    return [body for page in pages or PAGES for found, body in shown(page) if found == kind]


def pages_with(kind):
    return [page for page in PAGES if blocks(kind, page)]
