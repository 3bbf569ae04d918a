"""Guests whom a manager has named as members, and what each import changed."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "named_member",
        sa.Column("user", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("user", name=op.f("pk_named_member")),
    )
    op.add_column("change", sa.Column("effects", sa.String(), nullable=True))
