"""An empty business's three ways in: a file, a form, or the demo."""

from bot.commands.context import Context
from bot.language.commands import Command, Question
from bot.language.start_commands import ShowDemo, StartForm
from bot.reply import Action, Reply
from engine.services.locale_guesses import needs_a_place
from engine.services.next_steps import first_product_example


def welcome(context: Context) -> Reply:
    reply = Reply("help", context.say("start.welcome"))
    add_ways_in(reply, context)
    return reply


def add_ways_in(reply: Reply, context: Context) -> None:
    """As buttons, and as text for a terminal."""
    say = context.say
    reply.details[:0] = [
        say("start.by_file"),
        say("start.by_form", message=first_product_example(context.business)),
        say("start.by_demo"),
    ]
    if needs_a_place(context.business):
        reply.notes.append(say("place.ask", currency=context.business.settings.currency))
    reply.actions += [
        Action(say("forms.upload"), say("forms.upload_message"), opens_form=True, main=True),
        Action(say("start.form"), say("start.form_message"), opens_form=True),
        Action(say("start.demo"), say("start.demo_message")),
    ]


def offer_ways_in(reply: Reply, command: Command | None, context: Context) -> None:
    """For a question that an empty business cannot answer. `command` is None if it was not read."""
    if context.business.items or not reply.failed:
        return
    if reply.headline == context.say("common.no_data"):
        reply.headline = context.say("start.nothing_yet")
    elif not (isinstance(command, Question) or (command is None and reply.actions)):
        return
    add_ways_in(reply, context)


def show_demo(_command: ShowDemo, context: Context) -> Reply:
    # The tour asks an assistant of its own, whose module imports this one.
    from bot.demo.short_tour import short_tour

    return short_tour(context.business.now, context.say.language)


def start_form(command: StartForm, context: Context) -> Reply:
    return welcome(context)
