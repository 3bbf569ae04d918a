"""What a chain of 100 shops × 200 made-up items waits for, on each database."""

import datetime as dt
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks.report import show, timed
from benchmarks.speed import TODAY, made_up_sales, shikomi
from engine.services.shop.shared_model import sample_for
from storage.address import address_of
from storage.sql import run
from tests.postgres import PostgresServer
from tests.shop import Shop

SHOPS, ITEMS = 100, 200
TUESDAY = TODAY + dt.timedelta(days=6)  # on which another week is settled
DAY = dt.timedelta(days=1)


def write_files(folder: Path) -> None:
    """Up to yesterday; today's; and the rest of the week's."""
    for shop in range(SHOPS):
        sales = made_up_sales(ITEMS, 735, shop, TUESDAY - DAY).assign(shop=f"shop {shop}")
        day = sales["date"].dt.date
        sales[day < TODAY].to_csv(folder / f"old-{shop}.csv", index=False)
        for name, rows in (("day", day == TODAY), ("week", day > TODAY)):
            sales[rows].to_csv(folder / f"{name}.csv", index=False, mode="a", header=not shop)


def waits(db: str, folder: Path) -> Iterator[tuple[str, float]]:
    def command(day: dt.date, *arguments: object) -> float:
        return shikomi("--db", db, "--now", day, *arguments)[0]

    yield "Import of two years", command(TODAY, "import", *folder.glob("old-*"))
    yield "A full refit", command(TODAY, "refit")
    with closing((chain := Shop(address_of(db), TODAY)).db):
        business = chain.assistant.business()
        learned_from = sample_for(business, business.shops[0]).shops
        other = next(shop.name for shop in business.shops if shop not in learned_from)

        def wait_after(change: str, name: str) -> float:
            if chain.ask(f'{change} at "{name}"').kind == "confirm":
                chain.ok("yes")
            return timed(lambda: chain.ok(f'plan Friday at "{name}"'))[1]

        wait_after('sold "item 0" 20 yesterday', other)  # as in a bot that has been running
        names = [learned_from[0].name, *(shop.name for shop in business.shops[:9])]
        slowest = max(wait_after('sold "item 1" 21 yesterday', name) for name in names)
        yield "`plan` after a typed sale, the slowest of 10 shops", slowest
        chain.ok(f'sold "item 2" 19 yesterday at "{other}"')
        yield (
            "The same as `shikomi ask`, start-up included",
            command(TODAY, "ask", f'plan Friday at "{other}"'),
        )
        old = 'sold "item 3" 18 on 2026-10-07'
        yield "`plan` after correcting an old day", wait_after(old, other)
        yield "The same, in a shop that is learned from", wait_after(old, learned_from[0].name)
    command(TODAY, "refit")
    command(TODAY + DAY, "import", folder / "day.csv")
    yield "Refit after a new day", command(TODAY + DAY, "refit")
    command(TUESDAY, "import", folder / "week.csv")
    yield "Refit on a Tuesday", command(TUESDAY, "refit")


def main() -> None:
    with tempfile.TemporaryDirectory() as name, PostgresServer(durable=True) as server:
        write_files(folder := Path(name))
        for kind, db in (("SQLite", str(folder / "a.db")), ("PostgreSQL", server.address().url)):
            found = dict(waits(db, folder))
            full = found["A full refit"]
            rows = ([what, f"{s:.2f} s", f"{s / full:.3f}"] for what, s in found.items())
            show(kind, ["", "Time", "Against a full refit"], rows)
        size = sum(path.stat().st_size for path in folder.glob("a.db*"))
        with closing(Shop(address_of(db)).db) as opened, opened.read() as session:
            ((on_server,),) = run(session, "SELECT pg_database_size(current_database())")
        show("Size", ["SQLite", "PostgreSQL"], [[f"{n / 1e6:,.0f} MB" for n in (size, on_server)]])


if __name__ == "__main__":
    main()
