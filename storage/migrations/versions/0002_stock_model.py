"""Figures that were worked out, the periods that files covered, and changes of price.

Every new column may be NULL, since undoing an older change puts back rows that lack it.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("item", sa.Column("made_here", sa.Boolean(), nullable=True))
    op.add_column("sale", sa.Column("planned", sa.Float(), nullable=True))
    op.add_column("sale", sa.Column("derived", sa.String(), nullable=True))
    op.add_column("sale", sa.Column("discarded", sa.Boolean(), nullable=True))
    op.add_column("stock_entry", sa.Column("backdated", sa.Boolean(), nullable=True))
    op.create_table(
        "price_change",
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("old", sa.Float(), nullable=False),
        sa.Column("new", sa.Float(), nullable=False),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name=op.f("fk_price_change_item_id")),
        sa.PrimaryKeyConstraint("item_id", "date", name=op.f("pk_price_change")),
    )
    op.create_table(
        "sales_period",
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("first", sa.Date(), nullable=False),
        sa.Column("last", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["shop_id"], ["shop.id"], name=op.f("fk_sales_period_shop_id")),
        sa.PrimaryKeyConstraint("shop_id", "first", "last", name=op.f("pk_sales_period")),
    )
    op.execute(
        "INSERT INTO sales_period SELECT shop_id, MIN(date), MAX(date) FROM sale"
        " WHERE sold NOT NULL AND NOT typed GROUP BY shop_id"
    )
