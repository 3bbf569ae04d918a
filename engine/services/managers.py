"""Who has been given more rights than Slack's own roles give them."""

from collections.abc import Sequence

from engine.services.shop.business import Business
from engine.services.shop.edits import Edit, editing
from engine.services.shop.rights import Role
from storage.managers import Naming, add_named, all_named, remove_named
from storage.tables import Manager, NamedMember

_TABLES: dict[Role, Naming] = {Role.MANAGER: Manager, Role.MEMBER: NamedMember}


def named_as(business: Business, role: Role) -> list[str]:
    with business.db.read() as session:
        return all_named(session, _TABLES[role])


def name_as(
    business: Business, edit: Edit, role: Role, users: Sequence[str], *, remove: bool
) -> list[str]:
    """Gives all who are now named so."""
    with editing(business, edit) as session:
        for user in users:
            # Even one who is to go is stored first, so that every removal is in the log.
            add_named(session, _TABLES[role], user)
            if remove:
                remove_named(session, _TABLES[role], user)
        return all_named(session, _TABLES[role])
