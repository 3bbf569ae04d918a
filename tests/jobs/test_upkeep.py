import pytest

from bot.messages.voice import Voice
from jobs.upkeep import Upkeep
from jobs.weather_services import Service
from tests.damage import spoil_a_page


def upkeep_of(shop, service=None):
    """And the list of what it tells the managers."""
    told = []
    tell = lambda _key, note: told.append(Voice("en").note(note))  # noqa: E731
    return Upkeep(shop.assistant.business, service or Service(), tell), told


@pytest.mark.sqlite_only
def test_a_backup_that_fails_is_told_and_tried_again_hourly(shop, tmp_path):
    shop.db.close()
    sound = shop.db.address.read_bytes()
    spoil_a_page(shop.db.address, "saved_launch")
    upkeep, told = upkeep_of(shop)
    for time in ("03:00", "03:01", "03:59"):
        shop.at(f"2027-01-13T{time}")
        upkeep.run()
    assert len(told) == 1 and "took no backup" in told[0] and "damaged" in told[0]
    assert not list(tmp_path.glob("*.backups/*"))

    shop.db.close()
    shop.db.address.write_bytes(sound)
    shop.at("2027-01-13T04:01")
    upkeep.run()
    assert [path.name for path in tmp_path.glob("*.backups/*")] == ["2027-01-13.db"]
