"""What an owner can say without a file: estimates, adjustments, hours and standing orders.

Every new column may be NULL, since undoing an older change puts back rows that lack it.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _belongs_to(table: str, parent: str) -> sa.ForeignKeyConstraint:
    name = op.f(f"fk_{table}_{parent}_id")
    return sa.ForeignKeyConstraint([f"{parent}_id"], [f"{parent}.id"], name=name)


def upgrade() -> None:
    op.add_column("shop", sa.Column("opens", sa.Integer(), nullable=True))
    op.add_column("shop", sa.Column("closes", sa.Integer(), nullable=True))
    op.add_column("shop", sa.Column("lean", sa.Integer(), nullable=True))
    op.add_column("item", sa.Column("made_to_order", sa.Boolean(), nullable=True))
    op.add_column("item", sa.Column("service", sa.Float(), nullable=True))
    op.add_column("sale", sa.Column("sold_out_minute", sa.Integer(), nullable=True))
    op.add_column("sale", sa.Column("discount", sa.Float(), nullable=True))
    op.add_column("opening", sa.Column("since", sa.Date(), nullable=True))
    op.add_column("plan_limit", sa.Column("date", sa.Date(), nullable=True))
    op.add_column("preorder", sa.Column("customers", sa.String(), nullable=True))
    op.add_column("change", sa.Column("imported", sa.Boolean(), nullable=True))
    op.create_table(
        "usual_sales",
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("weekday", sa.Integer(), nullable=False),
        sa.Column("amount", sa.Float(), nullable=False),
        _belongs_to("usual_sales", "shop"),
        _belongs_to("usual_sales", "item"),
        sa.PrimaryKeyConstraint("shop_id", "item_id", "weekday", name=op.f("pk_usual_sales")),
    )
    op.create_table(
        "adjustment",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=True),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("share", sa.Float(), nullable=False),
        _belongs_to("adjustment", "shop"),
        _belongs_to("adjustment", "item"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_adjustment")),
    )
    op.create_table(
        "ignored_day",
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        _belongs_to("ignored_day", "shop"),
        sa.PrimaryKeyConstraint("shop_id", "date", name=op.f("pk_ignored_day")),
    )
    op.create_table(
        "day_hours",
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("opens", sa.Integer(), nullable=True),
        sa.Column("closes", sa.Integer(), nullable=True),
        _belongs_to("day_hours", "shop"),
        sa.PrimaryKeyConstraint("shop_id", "date", name=op.f("pk_day_hours")),
    )
    op.create_table(
        "standing_order",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("weekday", sa.Integer(), nullable=False),
        sa.Column("amount", sa.Float(), nullable=False),
        sa.Column("customer", sa.String(), nullable=True),
        sa.Column("since", sa.Date(), nullable=False),
        sa.Column("until", sa.Date(), nullable=True),
        _belongs_to("standing_order", "shop"),
        _belongs_to("standing_order", "item"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_standing_order")),
    )
