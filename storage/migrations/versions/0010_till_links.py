"""What links to tills have fetched."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "till_outlet",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("till", sa.String(), nullable=False),
        sa.Column("code", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("timezone", sa.String(), nullable=False),
        sa.Column("shop_id", sa.Integer(), sa.ForeignKey("shop.id"), nullable=True),
        sa.Column("since", sa.Date(), nullable=False),
        sa.Column("fetched_to", sa.Integer(), nullable=False),
    )
    op.create_table(
        "till_product",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("till", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("unit", sa.String(), nullable=False),
        sa.Column("category", sa.String(), nullable=True),
    )
    op.create_table(
        "till_receipt",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("outlet_id", sa.Integer(), sa.ForeignKey("till_outlet.id"), nullable=False),
        sa.Column("day", sa.Integer(), nullable=False),
        sa.Column("minute", sa.Integer(), nullable=False),
        sa.Column("dated_by_till", sa.Boolean(), nullable=False),
        sa.Column("lines", sa.String(), nullable=False),
    )
    op.create_index("ix_till_receipt_day", "till_receipt", ["outlet_id", "day"])
    op.create_table(
        "till_day",
        sa.Column("shop_id", sa.Integer(), sa.ForeignKey("shop.id"), primary_key=True),
        sa.Column("day", sa.Integer(), primary_key=True),
        sa.Column("outdated", sa.Boolean(), nullable=False),
    )
    op.create_table(
        "inbox_file",
        sa.Column("path", sa.String(), primary_key=True),
        sa.Column("stamp", sa.String(), nullable=False),
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("trouble", sa.String(), nullable=True),
        sa.Column("again_at", sa.Integer(), nullable=True),
    )
