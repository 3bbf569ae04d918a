"""Files and pasted cells that come with a message."""

import csv
import io
from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin, urlsplit

import httpx
from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.slack.outcomes import cause_of, may_pass, untrusted
from jobs.certificates import tls_context
from storage.importing.source import MOST_BYTES, Upload
from storage.notes import Note, Refusal

_FILE_HOSTS = ("files.slack.com", "files-origin.slack.com", "files.slack-gov.com")
_KEPT = ("id", "name", "size", "url_private", "url_private_download", "is_external")
_REDIRECTS = 4


def file_stubs(files: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    """Only what is needed to fetch them: an event also holds a preview of the contents."""
    return [{key: file[key] for key in _KEPT if key in file} for file in files or []]


def download(client: WebClient, file: dict[str, Any]) -> Upload:
    name = file.get("name") or file.get("id", "?")
    try:
        if not (file.get("url_private_download") or file.get("url_private")):
            file = client.files_info(file=file["id"])["file"]
            name = file.get("name") or name
        if file.get("size", 0) > MOST_BYTES:
            raise Refusal("files.too_large", most=MOST_BYTES >> 20)
        if file.get("is_external"):
            raise Refusal("slack.external_file")
        data = _fetch(file.get("url_private_download") or file.get("url_private") or "", client)
    except SlackApiError as error:
        if may_pass(error):
            raise
        cause = Note("slack.no_download", cause=cause_of(error))
        raise Refusal("files.refused", file=name, cause=cause) from None
    except httpx.ConnectError as error:
        if fault := untrusted(error):
            raise Refusal("files.refused", file=name, cause=fault) from None
        raise
    except Refusal as refusal:
        raise Refusal("files.refused", file=name, cause=refusal.note) from None
    return Upload(name, data)


def _fetch(url: str, client: WebClient) -> bytes:
    for _ in range(_REDIRECTS):
        address = urlsplit(url)
        ours = address[:2] == urlsplit(client.base_url)[:2]
        if not (ours or (address.scheme == "https" and address.netloc in _FILE_HOSTS)):
            raise Refusal("slack.external_file")
        token = {"Authorization": f"Bearer {client.token}"}
        with httpx.stream("GET", url, headers=token, timeout=60, verify=tls_context()) as response:
            if response.is_redirect:
                url = urljoin(url, response.headers.get("location", ""))
                continue
            if response.status_code == 429 or response.is_server_error:
                raise ConnectionError(response.status_code)
            data = bytearray()
            for chunk in response.iter_bytes():
                data += chunk
                if len(data) > MOST_BYTES:
                    raise Refusal("files.too_large", most=MOST_BYTES >> 20)
        # Without the right scope Slack sends its sign-in page, and calls it a success.
        if not response.is_success or data[:200].lstrip().lower().startswith(
            (b"<!doctype html", b"<html")
        ):
            raise Refusal("slack.no_download", cause=f"HTTP {response.status_code}")
        return bytes(data)
    raise Refusal("slack.no_download", cause="too many redirects")


def pasted_cells(event: dict[str, Any]) -> list[list[str]]:
    blocks = [
        block
        for holder in (event, *event.get("attachments", []))
        for block in holder.get("blocks") or []
    ]
    rows = [
        row for block in blocks if block.get("type") == "table" for row in block.get("rows", [])
    ]
    return [["".join(_words(cell)) for cell in row] for row in rows]


def _words(part: Any) -> Iterator[str]:
    if isinstance(part, dict):
        if "elements" not in part:
            yield str(part.get("text") or part.get("value", part.get("url", "")))
        for inner in part.get("elements", []):
            yield from _words(inner)


def as_upload(name: str, cells: list[list[str]]) -> Upload:
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(cells)
    return Upload(name, text.getvalue().encode())
