"""An empty business's three ways in: a file, a form, or the demo."""

from bot.commands.context import Context
from bot.language.commands import AddItem, Command, Question, SetRecipe, SetUsual
from bot.language.start_commands import SetPlace, ShowDemo, StartForm
from bot.messages.voice import Worded
from bot.reply import Action, Field, Form, Reply
from engine.services.examples import has_figures
from engine.services.first_products import ProductLine, add_first_products
from engine.services.locale_guesses import needs_a_place
from engine.services.next_steps import first_product_example, step_after_a_change

_PRODUCTS = range(1, 5)
_FIGURES = ("price", "cost", "weekday", "weekend")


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
    was_unread = command is None and bool(reply.actions)
    if was_unread and not has_figures(context.business):
        _drop_questions(reply, context)
    is_made_up = isinstance(reply.headline, Worded) and reply.headline.is_made_up
    if context.business.items:
        if is_made_up and not has_figures(context.business):
            reply.headline = context.say.note(step_after_a_change(context.business))
        return
    if is_made_up:
        reply.headline = context.say("start.no_items_yet")
    elif not reply.failed:
        return
    elif reply.headline == context.say("common.no_data"):
        reply.headline = context.say("start.nothing_yet")
    elif not (isinstance(command, Question) or was_unread):
        return
    add_ways_in(reply, context)


def _drop_questions(reply: Reply, context: Context) -> None:
    """With nothing to forecast from, a plan or a forecast is no choice to offer."""
    questions = "plan", "forecast", context.say("language.plan"), context.say("language.forecast")
    kept = [action for action in reply.actions if not action.message.startswith(questions)]
    if len(kept) < len(reply.actions) and context.business.items:
        reply.details.append(context.say.note(step_after_a_change(context.business)))
    reply.actions = kept


def add_next_step(reply: Reply, command: Command | None, context: Context) -> None:
    """For the commands that a business is set up with."""
    if reply.kind == "recorded" and isinstance(command, AddItem | SetRecipe | SetUsual | SetPlace):
        reply.details.append(context.say.note(step_after_a_change(context.business)))


def show_demo(_command: ShowDemo, context: Context) -> Reply:
    # The tour asks an assistant of its own, whose module imports this one.
    from bot.demo.short_tour import short_tour

    return short_tour(context.business.now, context.say.language)


def start_form(command: StartForm, context: Context) -> Reply:
    if context.origin.values:
        return _store_products(command, context)
    say, business = context.say, context.business
    fields = [
        Field(
            f"{name}{number}",
            say(f"start.field_{name}", number=number),
            "text" if name == "name" else "number",
        )
        for number in _PRODUCTS
        for name in ("name", *_FIGURES)
    ]
    hint = say("start.form_hint", currency=business.settings.currency)
    return Reply(
        "help",
        say("start.form_how", message=first_product_example(business)),
        form=Form(say("start.form_title"), fields, context.text, hint),
        actions=[Action(say("start.form"), context.text, opens_form=True, main=True)],
    )


def _store_products(command: StartForm, context: Context) -> Reply:
    say, values = context.say, context.origin.values

    def figure(key: str) -> float | None:
        return context.number(key, 0.0) if values.get(key) else None

    lines = [
        ProductLine(values.get(f"name{n}", ""), *(figure(f"{name}{n}") for name in _FIGURES))
        for n in _PRODUCTS
    ]
    added = add_first_products(context.business, context.edit, context.wanted_shop(command), lines)
    step = step_after_a_change(context.business)
    reply = Reply("recorded", say("start.added", items=added.names), details=[say.note(step)])
    if added.same_all_week:
        reply.notes.append(say("start.same_all_week", items=added.same_all_week))
    return reply
