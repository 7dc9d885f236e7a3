"""What happens around every call: its id, the headers that guard a browser, its log line and its metrics."""

import logging
import re
import time
from contextlib import ExitStack

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from antroute.store import keys
from antroute_app.errors.responses import answer_for
from antroute_app.http.metrics import Tally
from antroute_worker.logs import annotate, log_context

log = logging.getLogger(__name__)

POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_MANUAL_POLICY = f"{POLICY}; script-src 'self' 'unsafe-inline'"  # Swagger UI starts from a script in its page
_REQUEST_ID = re.compile(r"[\w.:=-]{1,128}", re.ASCII)
_PROBES = ("/health", "/ready", "/metrics")


class Envelope:
    def __init__(self, app: ASGIApp, tally: Tally) -> None:
        self._app, self._tally = app, tally

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get("x-request-id", "")
        request_id, started = given if _REQUEST_ID.fullmatch(given) else keys.new_id(), time.monotonic()
        path, answered = scope["path"].removeprefix(scope.get("root_path", "")), False

        async def sending(message: Message) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered = True
                headers = MutableHeaders(scope=message)
                headers["X-Request-Id"] = request_id
                headers["X-Content-Type-Options"] = "nosniff"
                headers.setdefault("Content-Security-Policy", _MANUAL_POLICY if path == "/docs" else POLICY)
                if "quota" in scope.get("state", ()):  # a tenant's data
                    headers.setdefault("Cache-Control", "no-store")
                self._record(scope, path, message["status"], time.monotonic() - started)
            await send(message)

        with log_context(request_id=request_id), ExitStack() as until_answered:
            scope.setdefault("state", {})["until_answered"] = (
                until_answered  # far cheaper than a dependency that yields
            )
            try:
                await self._app(scope, receive, sending)
            except Exception as error:
                log.exception("The call failed")
                if answered:
                    raise  # so that the server breaks the connection, and the caller sees that the answer is cut
                await answer_for(error)(scope, receive, sending)

    def _record(self, scope: Scope, path: str, status: int, seconds: float) -> None:
        """Labels come from the route and never from the caller, so there are only so many."""
        route = scope.get("route")
        known = scope["method"] in (getattr(route, "methods", None) or ())
        self._tally.add("http_requests", f"{scope['method']}:{route.path}" if route and known else "other", status)
        if path not in _PROBES:
            annotate(method=scope["method"], path=path[:200], status=status, seconds=round(seconds, 4))
            annotate(client=(scope.get("client") or [""])[0][:100])
            log.info("Answered")
