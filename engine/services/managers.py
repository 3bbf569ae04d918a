"""Who may change settings, limits and schedules, beside the workspace's admins."""

from collections.abc import Sequence

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from storage.managers import add_manager, all_managers, remove_manager
from storage.notes import Refusal


def list_managers(business: Business) -> list[str]:
    with business.db.read() as session:
        return all_managers(session)


def change_managers(
    business: Business, edit: Edit, users: Sequence[str], *, remove: bool, by_manager: bool
) -> list[str]:
    """Gives all the managers that there now are."""
    if not by_manager:
        raise Refusal("slack.managers_only")
    with editing(business, edit) as session:
        for user in users:
            # Even one who is to go is stored first, so that every removal is in the log.
            add_manager(session, user)
            if remove:
                remove_manager(session, user)
        return all_managers(session)
