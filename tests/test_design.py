"""What import-linter cannot see."""

import ast
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCE = [
    path for name in ("bot", "jobs", "engine", "storage") for path in (ROOT / name).rglob("*.py")
]


def test_a_class_name_has_one_meaning():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in SOURCE)
    names = Counter(n.name for tree in trees for n in tree.body if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_no_handler_reaches_the_database_through_the_business():
    handlers = list((ROOT / "bot" / "commands").glob("*.py"))
    assert len(handlers) > 20
    assert [p.name for p in handlers if re.search(r"\.db\b", p.read_text(encoding="utf-8"))] == []
