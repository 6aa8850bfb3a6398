"""Keeping other websites from reaching the app through the planner's own browser."""

import ipaddress
import logging
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from fence_core.text.language import tr

_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto")
_POLICY_VIOLATION = 1008


class HostGuard:
    """Refuses a WebSocket under a foreign name, which is how DNS rebinding arrives.

    Streamlit's `server.allowedHosts` needs every name in advance, so as a default it would shut
    out proxies and intranets. Where that list is set, it decides instead.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        guarded = _is_local(st.get_option("server.address") or "")
        if scope["type"] == "websocket" and guarded and not st.get_option("server.allowedHosts"):
            headers = Headers(scope=scope)
            if not is_expected(headers):
                logging.getLogger(__name__).warning(
                    tr(
                        "Refused a connection to {host!r}. If that is your name for this server, "
                        "add it to STREAMLIT_SERVER_ALLOWED_HOSTS.",
                        host=headers.get("host", ""),
                    )
                )
                await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
                return
        await self._app(scope, receive, send)


def is_expected(headers: Headers) -> bool:
    """Whether a WebSocket was opened under a name that cannot be rebound, or through a proxy.

    A web page cannot add a header to a WebSocket. Nor can one served over HTTPS open a plain
    connection, or pass off this machine's certificate as its own.
    """
    if any(name in headers for name in _PROXY_HEADERS):
        return True
    try:
        name = urlsplit(f"//{headers.get('host', '')}").hostname or ""
    except ValueError:
        return False
    secure = headers.get("origin") == f"https://{headers.get('host')}"
    return secure or _is_local(name) or _address(name) is not None


def _is_local(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.rstrip(".").split(".")[-1] == "localhost"


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None
