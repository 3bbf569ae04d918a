"""What each thread remembers, for follow-ups to build on. It is not in the log."""

from engine.services.shop.business import Business
from storage.conversations import recall, remember


def load_conversation(business: Business, key: str) -> str | None:
    with business.db.read() as session:
        stored = recall(session, key)
    return stored.state if stored else None


def save_conversation(business: Business, key: str, state: str) -> None:
    with business.db.write() as session:
        remember(session, key, state, business.today)
