"""Figures typed while the shop is open, and how long a batch takes."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "so_far",
        sa.Column("shop_id", sa.Integer(), nullable=False),
        sa.Column("item_id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("sold", sa.Float(), nullable=True),
        sa.Column("sold_minute", sa.Integer(), nullable=True),
        sa.Column("on_hand", sa.Float(), nullable=True),
        sa.Column("on_hand_minute", sa.Integer(), nullable=True),
        sa.Column("made", sa.Float(), nullable=True),
        sa.ForeignKeyConstraint(["item_id"], ["item.id"], name=op.f("fk_so_far_item_id")),
        sa.ForeignKeyConstraint(["shop_id"], ["shop.id"], name=op.f("fk_so_far_shop_id")),
        sa.PrimaryKeyConstraint("shop_id", "item_id", "date", name=op.f("pk_so_far")),
    )
    op.add_column("item", sa.Column("bake_minutes", sa.Integer(), nullable=True))
