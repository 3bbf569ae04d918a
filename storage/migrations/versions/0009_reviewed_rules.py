"""What a reorder rule was adopted on, for its weekly review."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    for name in ("allowed", "claimed", "daily_use"):
        op.add_column("reorder_rule", sa.Column(name, sa.Float(), nullable=True))
