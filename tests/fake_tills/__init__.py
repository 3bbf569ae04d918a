"""Strict stand-ins for tills' servers on loopback, written from the vendors' documents."""

from tests.fake_tills.smaregi import FakeSmaregi
from tests.fake_tills.square import FakeSquare

__all__ = ["FakeSmaregi", "FakeSquare"]
