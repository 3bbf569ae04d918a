"""Arrays that were costly to work out. Any of them may be deleted, and is then worked out again."""

from collections.abc import Callable

from sqlmodel import col, delete, select

from storage.database import Database
from storage.forecasts import Arrays, as_bytes, from_bytes
from storage.tables import WorkedOut

ALL_SHOPS = 0  # in place of a shop's id


def worked_out(
    db: Database, shop_id: int, name: str, version: str, work: Callable[[], Arrays]
) -> Arrays:
    """What is stored for this version, or else what `work` gives, which then takes its place."""
    if found := load_work(db, shop_id, name, version):
        return found[1]
    arrays = work()
    save_work(db, shop_id, name, version, arrays)
    return arrays


def load_work(
    db: Database, shop_id: int, name: str, version: str | None = None
) -> tuple[str, Arrays] | None:
    """With its version. None is any."""
    query = select(WorkedOut.version, WorkedOut.arrays)
    query = query.where(WorkedOut.shop_id == shop_id, WorkedOut.name == name)
    with db.read() as session:
        row = session.exec(query.where(WorkedOut.version == version) if version else query).first()
    return row and (row[0], from_bytes(row[1]))


def save_work(db: Database, shop_id: int, name: str, version: str, arrays: Arrays) -> None:
    row = WorkedOut(shop_id=shop_id, name=name, version=version, arrays=as_bytes(arrays))
    same = col(WorkedOut.shop_id) == shop_id, col(WorkedOut.name) == name
    with db.write() as session:
        session.exec(delete(WorkedOut).where(*same))
        session.add(row)
