"""Takes requests in, keeps them safe, and sees each through to its reply."""

import datetime as dt
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.assistant import Assistant, voice_of
from bot.commands.today import is_nothing_to_post
from bot.failures import DATABASE_ERRORS, log_failure, reply_to_failure
from bot.messages.voice import Voice
from bot.origin import Origin
from bot.reply import Reply
from bot.slack.access import Access
from bot.slack.alerts import Alerts
from bot.slack.channels import postable_channel
from bot.slack.posting import Delivery, may_pass
from bot.slack.requests import Request
from bot.slack.uploads import as_upload, download
from bot.slack.workers import Workers
from bot.slack.working import showing_work
from engine.services.settings import timezone_of
from engine.services.shop.rights import Right, Role
from engine.services.small_print import details_key
from jobs.schedules import all_schedules, is_due, take_due
from storage.changes import Author
from storage.conversations import copy_conversation
from storage.dialects import database_fault
from storage.notes import Note, Refusal
from storage.tables import Task
from storage.tasks import add_task, due_tasks

_USEFUL_FOR = dt.timedelta(hours=24)
_BEFORE_ACK = 0.5  # seconds to wait for a request to be stored
_LONGEST_WAIT = 300
_QUIET_SECONDS = 60.0


class Desk:
    def __init__(self, assistant: Assistant, client: WebClient, team: str) -> None:
        self.assistant, self.client, self.db = assistant, client, assistant.db
        self.access, self.workers = Access(client, assistant.db, team), Workers()
        self._intake = ThreadPoolExecutor(1, thread_name_prefix="shikomi-intake")
        self._in_hand: set[str] = set()
        self._lock = threading.Lock()
        self._alerts = Alerts(assistant, client, self.access, self._queue)
        self._quiet_until: dict[str, float] = {}  # for faults, and for tasks that met one

    def take(self, key: str, request: Request) -> None:
        """Stores it before Slack is told that it arrived, unless a long import holds the
        database. If it cannot be stored, its author is told so."""

        def store() -> None:
            try:
                self._queue(key, request)
            except Exception as error:
                self._report(key, request, "faults.not_taken", error)

        wait([self._intake.submit(store)], _BEFORE_ACK)

    def tick(self) -> None:
        """Queues the scheduled posts that are due, and takes up whatever is unfinished."""
        now = self.assistant.now()
        with self.db.read() as session:
            any_due = any(is_due(schedule, now) for schedule in all_schedules(session))
        if any_due:
            with self.db.write() as session:
                for post in take_due(session, now):
                    request = Request(
                        post.text, post.channel, post.owner, post.key, kind="scheduled"
                    )
                    add_task(session, post.key, request.to_json(), self._now(), post.useful_for)
        with self.db.read() as session:
            tasks = due_tasks(session, self._now())
        for task in tasks:
            self._start(task.key, Request.from_json(task.request or ""))

    def tell(self, key: str, note: Note, user: str | None = None) -> None:
        """Sends this person, or else the managers, word of a trouble, once for each key."""
        self._alerts.tell(key, note, user)

    def failed(self, error: Exception) -> None:
        """For work that nobody is waiting on. It is tried again and again, so a fault is logged
        once a minute, and the managers are told once a day."""
        kind = database_fault(error) or type(error).__name__
        if time.monotonic() < self._quiet_until.get(kind, 0):
            return
        self._quiet_until[kind] = time.monotonic() + _QUIET_SECONDS
        note = Note("faults.upkeep_failed", cause=kind, reference=log_failure(error))
        if not may_pass(error):
            try:
                self.tell(f"fault:{kind}:{self._now().date()}", note)
            except Exception as untold:
                log_failure(untold)

    def origin(self, request: Request, key: str | None) -> Origin | None:
        """None for someone from another organisation."""
        if request.kind == "scheduled":
            return Origin(
                request.conversation,
                request.channel,
                Author("schedule"),
                Role.MEMBER,
                self.access.name_of,
                scheduled=True,
            )
        person = self.access.person(request.user)
        if person.role is None:
            return None
        if request.source and request.conversation:
            with self.db.write() as session:
                copy_conversation(session, request.source, request.conversation)
        author = Author(request.user, key)
        return Origin(
            request.conversation,
            request.channel,
            author,
            person.role,
            self.access.name_of,
            request.values,
            profile=person.profile,
            postable_channel=partial(postable_channel, self.client),
        )

    def close(self) -> None:
        self._intake.shutdown()
        self.workers.close()

    def _now(self) -> dt.datetime:
        return self.assistant.clock.now(self._timezone()).astimezone(dt.UTC)

    def _timezone(self) -> str:
        with suppress(*DATABASE_ERRORS):
            return timezone_of(self.db)
        return "UTC"

    def _queue(self, key: str, request: Request) -> None:
        with self.db.write() as session:
            new = add_task(session, key, request.to_json(), self._now(), _USEFUL_FOR)
        if new:
            self._start(key, request)

    def _report(self, key: str, request: Request, wording: str, error: Exception) -> None:
        """For a fault that stops even an error from taking the usual road."""

        def report() -> None:
            if request.kind == "message":
                cause = database_fault(error) or type(error).__name__
                note = Note(wording, cause=cause, reference=log_failure(error))
                self._alerts.say_now(f"{key}:fault", request, note)
            elif request.kind == "notice":
                self._alerts.say_now(
                    f"{key}:fault", request, Note("common.text", text=request.text)
                )
            self.failed(error)

        self.workers.submit("faults", report)

    def _start(self, key: str, request: Request) -> None:
        with self._lock:
            if key not in self._in_hand and time.monotonic() >= self._quiet_until.get(key, 0):
                self._in_hand.add(key)
                self.workers.submit(request.conversation or key, lambda: self._work(key, request))

    def _work(self, key: str, request: Request) -> None:
        try:
            with self.db.read() as session:
                task = session.get_one(Task, key)
            if task.request is not None and (not task.tries or task.due <= self._now()):
                self._attempt(task, Request.from_json(task.request))
                with self.db.write() as session:
                    session.merge(task)
        except Exception as error:  # it is still stored, and will be taken up again
            self._quiet_until[key] = time.monotonic() + _QUIET_SECONDS
            self._report(key, request, "faults.held_up", error)
        finally:
            with self._lock:
                self._in_hand.discard(key)

    def _attempt(self, task: Task, request: Request) -> None:
        """Leaves the task done, with the user's words forgotten, or due again later."""
        trouble = Note("slack.too_late") if self._now() > task.expires else None
        try:
            trouble = trouble or self._see_through(task, request)
        except Exception as error:
            if database_fault(error):
                raise
            if may_pass(error):
                task.tries += 1
                task.due = self._now() + dt.timedelta(
                    seconds=min(2 ** (task.tries - 1), _LONGEST_WAIT)
                )
                return
            cause = error.response.get("error") if isinstance(error, SlackApiError) else None
            trouble = Note("slack.refused_post", cause=cause or "-", reference=log_failure(error))
        if trouble and request.kind != "notice":
            failed = Note("slack.post_failed", text=request.text, cause=trouble)
            if request.kind == "scheduled" or trouble.key != "slack.unconfirmed":
                self.tell(f"{task.key}:trouble", failed, request.user)
        task.request = None

    def _see_through(self, task: Task, request: Request) -> Note | None:
        say = voice_of(self.assistant.business())
        if (origin := self.origin(request, task.key)) is None:
            if request.kind == "message":
                Delivery(self.client, self.db, task, request).send(
                    Reply("error", say("slack.outsider"))
                )
            return None
        unsafe = (
            Note("rights.shared") if request.shared else self.access.why_unsafe(request.channel)
        )
        if unsafe and request.kind == "scheduled":
            return Note("rights.withheld", why=unsafe)
        if unsafe:  # the answer goes to the person, and nothing is set up in that channel
            request = replace(request, channel=request.user, thread=None, response_url=None)
            origin = replace(origin, channel=request.user)
        is_awaited = request.kind == "message" and not (task.tries or task.step or task.sending)
        sign = showing_work(self.client, request, say("slack.working"))
        with sign if is_awaited else nullcontext():
            replies = self._replies(request, origin)
        if request.kind == "scheduled" and replies[0].failed:
            return Note("common.text", text=replies[0].headline)
        if request.kind == "scheduled" and is_nothing_to_post(replies[0]):
            return None
        delivery = Delivery(self.client, self.db, task, request)
        for reply in replies:
            if unsafe:
                reply.notes.append(Voice(reply.language)("rights.answered_privately", why=unsafe))
            channel, ts = delivery.send(reply)
            if ts and request.conversation:  # its buttons, and a thread under it, build on it
                with self.db.write() as session:
                    copy_conversation(session, request.conversation, f"{channel}:{ts}")
                    keys = (request.conversation, f"{channel}:{ts}")
                    is_a_guest = not origin.may(Right.MONEY)
                    copy_conversation(session, *(details_key(key, is_a_guest) for key in keys))
        return Note("slack.unconfirmed") if delivery.unconfirmed else None

    def _replies(self, request: Request, origin: Origin) -> list[Reply]:
        if request.kind == "notice":
            return [Reply("error", request.text)]
        if not (request.files or request.pasted):
            return [self.assistant.answer(request.text, origin)]
        say, refused = voice_of(self.assistant.business()), []
        uploads = [as_upload(say("files.pasted"), request.pasted)] if request.pasted else []
        for file in request.files:
            try:
                uploads.append(download(self.client, file))
            except Refusal as refusal:
                refused.append(reply_to_failure(refusal, say))
        return refused + self.assistant.import_files(uploads, origin, request.text)
