"""managers and members: who has been named, and naming them."""

from bot.commands.context import Context
from bot.language.commands import Managers
from bot.reply import Reply
from engine.services.managers import name_as, named_as
from engine.services.shop.rights import Role


def managers(command: Managers, context: Context) -> Reply:
    business, role = context.business, Role.MEMBER if command.members else Role.MANAGER
    if command.users:
        users = name_as(business, context.edit, role, command.users, remove=command.remove)
    else:
        users = named_as(business, role)
    names = [context.origin.name_of(user) for user in users] or [context.say("common.none")]
    headline = context.say("rights.members" if command.members else "rights.managers", names=names)
    return Reply("recorded" if command.users else "status", headline)
