"""set place, and saying which settings were guessed."""

from collections.abc import Mapping

from babel import Locale

from bot.commands.context import Context
from bot.language.start_commands import SetPlace
from bot.language.tokens import Option, Unclear
from bot.messages.voice import Voice
from bot.reply import Reply
from engine.services import place as place_service
from engine.services.locale_guesses import take_unsaid_guesses
from engine.services.place import Town, WhichTown
from storage.notes import Note


def set_place(command: SetPlace, context: Context) -> Reply:
    say, wanted = context.say, context.wanted_shop(command)
    try:
        done = place_service.set_place(context.business, context.edit, wanted, command.town)
    except WhichTown as doubt:
        options = (
            Option(_town_words(town, say), _message_for(town, command, context))
            for town in doubt.towns
        )
        raise Unclear(Note("place.which", typed=command.town), tuple(options)) from None
    town = done.town
    reply = Reply(
        "recorded",
        say("place.saved", town=_town_words(town, say), where=context.where(done.shops)),
        totals={"town": town.name, "latitude": town.latitude, "longitude": town.longitude}
        | done.settings,
    )
    if done.settings:
        reply.details.append(say("place.settings", values=_settings_words(done.settings, say)))
    else:
        reply.details.append(say("place.shop_only"))
    if done.namesake:
        message = _message_for(done.namesake, command, context)
        reply.notes.append(say("place.namesake", message=message))
    if not town.thousands:
        reply.notes.append(say("place.by_prefecture"))
    if not done.has_holidays:
        reply.notes.append(say("place.no_holidays", country=context.business.settings.country))
    if done.old_currency:
        reply.notes.append(say("place.not_converted", old=done.old_currency))
    return reply


def say_guesses(reply: Reply, context: Context) -> None:
    """Adds to the reply whatever was guessed and has not been said yet."""
    if context.origin.scheduled or not (guesses := take_unsaid_guesses(context.business)):
        return
    say = Voice(reply.language)
    sentences = [say("place.guessed", values=_settings_words(guesses, say))]
    if guesses.keys() - {"language"}:
        sentences.append(say("place.to_change_place"))
    if "language" in guesses:
        sentences.append(say("place.to_change_language"))
    reply.details.append((" " if say.language == "en" else "").join(sentences))


def _settings_words(settings: Mapping[str, str], say: Voice) -> list[str]:
    locale = Locale(say.language)
    shown = dict(settings)
    if code := settings.get("country"):
        shown["country"] = f"{locale.territories.get(code[:2], '')} ({code})"
    if code := settings.get("language"):
        shown["language"] = locale.languages[code]
    return [f"{say(f'settings.{name}')} {value}" for name, value in sorted(shown.items())]


def _town_words(town: Town, say: Voice) -> str:
    """Words that `set place` reads back as this town."""
    country = Locale(say.language).territories.get(town.country, town.country)
    if say.language == "ja" and town.country == "JP":
        return town.region + (town.japanese or town.name).removeprefix(town.region)
    name = town.japanese if say.language == "ja" and town.japanese else town.name
    return ", ".join(filter(None, [name, town.region_name or town.region, country]))


def _message_for(town: Town, command: SetPlace, context: Context) -> str:
    message = context.say("place.message", town=_town_words(town, context.say))
    return context.at_shop(command, message) if context.wanted_shop(command) else message
