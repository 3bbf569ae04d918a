"""The versions that pyproject.toml allows. `make test-lowest` runs the tests on the lowest."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
ALLOWED = {
    canonicalize_name(need.name): need.specifier
    for need in map(Requirement, PROJECT["dependencies"])
}


def test_each_dependency_has_a_floor_and_a_pin_that_it_allows():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").split()
    pins = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in lines)}
    for name, allowed in ALLOWED.items():
        assert any(part.operator == ">=" for part in allowed), name
        assert pins[name] in allowed, name


@pytest.mark.parametrize(
    ("name", "version"),
    [
        ("numpy", "2.0.0"),
        ("numpy", "2.1.3"),  # savez stores allow_pickle as an array, which spoils a stored model
        ("prophet", "1.2.1"),  # cannot fit with pandas 3
        ("prophet", "1.3.0"),  # declares that it cannot
        ("typer", "0.15.3"),  # --help fails with click 8.2 or later
    ],
)
def test_a_version_known_to_fail_is_not_allowed(name, version):
    assert version not in ALLOWED[name]
