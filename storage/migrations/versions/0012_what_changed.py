"""Each shop's trading days, stamps that tell which days' sales have changed, and work to keep."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "sales_stamp",
        sa.Column("shop_id", sa.Integer(), primary_key=True),
        sa.Column("since", sa.Date(), primary_key=True),
        sa.Column("stamp", sa.String(), nullable=False),
    )
    op.create_table(
        "trading_day",
        sa.Column("shop_id", sa.Integer(), primary_key=True),
        sa.Column("date", sa.Date(), primary_key=True),
    )
    op.create_table(
        "worked_out",
        sa.Column("shop_id", sa.Integer(), primary_key=True),
        sa.Column("name", sa.String(), primary_key=True),
        sa.Column("version", sa.String(), nullable=False),
        sa.Column("arrays", sa.LargeBinary(), nullable=False),
    )
    op.execute("INSERT INTO trading_day SELECT DISTINCT shop_id, date FROM sale WHERE sold > 0")
