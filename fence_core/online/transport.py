"""Requests that are paced, can be cancelled, and never reveal their address in a log or error."""

import logging
import os
import re
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, field

import requests

from fence_core.errors import ServiceError
from fence_core.files.limits import MAX_FILE_BYTES, MEGABYTE
from fence_core.text.formats import paragraph
from fence_core.text.language import tr, translatable

USER_AGENT = "FencePlanner/0.1 (campus bike parking planner)"
CONTACT_VARIABLE = "FENCE_CONTACT"
CONNECT_SECONDS = 5.0
_TICK_SECONDS = 0.1
_KEY_IN_ADDRESS = re.compile(r"(?<=[?&]key=)[^&\s]+")

Tick = Callable[[], None]
"""Called while waiting. Raise `Cancelled` from it to stop."""


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes = field(repr=False)


@dataclass(eq=False)
class Service:
    """One service, whose pace is shared by every planner using this process.

    The environment `variable` overrides its `address`. `otherwise` says how to do without it.
    It and `name` are translated when shown.
    """

    name: str
    address: str
    variable: str
    otherwise: str
    _last_request: float = field(default=-float("inf"), init=False, repr=False)
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False, repr=False)

    def url(self, chosen: str | None = None) -> str:
        return chosen or os.environ.get(self.variable) or self.address

    def error(self, problem: str) -> ServiceError:
        return ServiceError(paragraph(problem, tr(self.otherwise)))

    def ask(
        self,
        url: str,
        fields: Mapping[str, str],
        *,
        tick: Tick,
        gap_seconds: float,
        patience_seconds: float,
        post: bool = False,
    ) -> Reply:
        """Send one request, at least `gap_seconds` after the one before."""
        with self._lock:
            turn = self._last_request = max(time.monotonic(), self._last_request + gap_seconds)
        pause(turn - time.monotonic(), tick)
        outcome: Future[Reply | str] = Future()
        abandoned = threading.Event()

        def exchange() -> None:
            try:
                outcome.set_result(_exchange(url, fields, post, patience_seconds, abandoned))
            except Exception as fault:
                # Its text holds the address, key and all, so only its kind leaves this thread.
                outcome.set_result(_explained(fault))

        threading.Thread(target=exchange, daemon=True).start()
        try:
            while not wait([outcome], _TICK_SECONDS).done:
                tick()
        finally:
            abandoned.set()
        reply = outcome.result()
        if isinstance(reply, str):
            limit = MAX_FILE_BYTES // MEGABYTE
            raise self.error(tr(reply, service=tr(self.name), setting=self.variable, limit=limit))
        return reply


def _explained(fault: Exception) -> str:
    if isinstance(fault, requests.ReadTimeout):
        return translatable("{service} did not answer in time. Try again in a few minutes.")
    if isinstance(fault, requests.exceptions.SSLError):
        return translatable(
            "{service} could not be reached securely. Your network may be intercepting the "
            "connection."
        )
    if isinstance(fault, ValueError):
        return translatable(
            "{service} has an address that cannot be used. Check the setting {setting}."
        )
    return translatable(
        "{service} cannot be reached. Check the internet connection; your network may also "
        "block it."
    )


def pause(seconds: float, tick: Tick) -> None:
    end = time.monotonic() + seconds
    tick()
    while (left := end - time.monotonic()) > 0:
        time.sleep(min(left, _TICK_SECONDS))
        tick()


def _exchange(
    url: str, fields: Mapping[str, str], post: bool, patience: float, abandoned: threading.Event
) -> Reply | str:
    contact = os.environ.get(CONTACT_VARIABLE, "").encode("ascii", "ignore").decode()
    with requests.request(
        "POST" if post else "GET",
        url,
        params=None if post else fields,
        data=fields if post else None,
        headers={"User-Agent": " ".join([USER_AGENT, *contact.split()])},
        timeout=(CONNECT_SECONDS, patience),
        # A redirect could hand the key to another host.
        allow_redirects="key" not in fields,
        stream=True,
    ) as response:
        body = bytearray()
        for chunk in response.iter_content(1 << 16):
            body += chunk
            if abandoned.is_set() or len(body) > MAX_FILE_BYTES:
                return translatable("{service} sent more than the limit of {limit} MB.")
        return Reply(response.status_code, bytes(body))


def _hide_keys(record: logging.LogRecord) -> bool:
    message = record.getMessage()
    if _KEY_IN_ADDRESS.search(message):
        record.msg, record.args = _KEY_IN_ADDRESS.sub("hidden", message), ()
    return True


# These log whole addresses. A filter applies only to the logger that it is on.
for _name in ("connection", "connectionpool", "poolmanager", "response", "util.retry"):
    logging.getLogger(f"urllib3.{_name}").addFilter(_hide_keys)
