"""What a shop has taught the bot, and the messages that it could not read."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "conversation_lesson",
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("typed", sa.String(), nullable=False),
        sa.Column("meaning", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("kind", "typed", name=op.f("pk_conversation_lesson")),
    )
    op.create_table(
        "conversation_miss",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("who", sa.String(), nullable=False),
        sa.Column("text", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_conversation_miss")),
    )
