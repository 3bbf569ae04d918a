"""The dishes on each day's menu, and the break after which an item is resumed."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "menu_entry",
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name=op.f("fk_menu_entry_item_id")),
        sa.ForeignKeyConstraint(["shop_id"], ["shop.id"], name=op.f("fk_menu_entry_shop_id")),
        sa.PrimaryKeyConstraint("shop_id", "item_id", "date", name=op.f("pk_menu_entry")),
    )
    op.add_column("item", sa.Column("paused", sa.Date(), nullable=True))
    op.add_column("item", sa.Column("resumed", sa.Date(), nullable=True))
