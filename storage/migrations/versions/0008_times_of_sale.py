"""When in the day each item sold."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("sale", sa.Column("times", sa.String(), nullable=True))
