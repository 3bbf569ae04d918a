"""`shikomi sync`: a reply for each link."""

from collections.abc import Sequence
from threading import Event

from bot.assistant import Assistant, voice_of
from bot.commands.context import Context
from bot.commands.place import say_guesses
from bot.messages.voice import Voice
from bot.origin import TERMINAL
from bot.reply import Reply
from jobs.tills.link import Link, Synced, name_of
from jobs.tills.sync import sync
from storage.notes import Refusal


def sync_now(assistant: Assistant, links: Sequence[Link]) -> list[Reply]:
    if not links:
        raise Refusal("tills.none")
    runs = sync(assistant.business, links, Event())
    business = assistant.business()
    say = voice_of(business)
    replies = [_reply(run, say) for run in runs]
    say_guesses(replies[0], Context(business, say, "", TERMINAL, None))
    return replies


def _reply(run: Synced, say: Voice) -> Reply:
    return Reply(
        "error" if run.failure or run.refusals else "synced",
        _headline(run, say),
        details=say.notes(run.refusals),
        notes=say.notes(run.notes),
        totals={
            "link": run.link,
            "receipts": run.receipts,
            "files": len(run.files),
            "days": len(run.days),
        },
        language=say.language,
    )


def _headline(run: Synced, say: Voice) -> str:
    till = name_of(run.link)
    if run.failure:
        return say("tills.failed", till=till, cause=run.failure)
    if run.files:
        return say("tills.files", till=till, count=len(run.files), names=run.files)
    if run.days:
        period = min(run.days), max(run.days)
        return say(
            "tills.receipts", till=till, count=run.receipts, days=len(run.days), period=period
        )
    if run.receipts:
        return say("tills.receipts_only", till=till, count=run.receipts)
    return say("tills.no_file_read" if run.refusals else "tills.nothing_new", till=till)
