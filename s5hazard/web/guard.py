"""What every request passes first: quick refusals, and headers that keep the page to itself."""

import ipaddress
import secrets
from collections import Counter
from collections.abc import AsyncIterator, Collection, Mapping
from urllib.parse import parse_qsl, urlencode

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK_NAMES = ("127.0.0.1", "localhost", "[::1]")
LONGEST_ADDRESS = 4000
TOKEN_HEADER = "x-s5hazard-token"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


class Guard:
    """`hosts` are the names to answer to, so that no other site can pass for this one.

    Only the page that was given the `token` may change anything, and only by the routes in
    `writes`, each of which has the remedy for those who are refused. The routes in `questions`
    change nothing, and take a body from any page of this server.
    """

    def __init__(
        self,
        app: ASGIApp,
        hosts: Collection[str] | None,
        token: str | None,
        writes: Mapping[str, str],
        questions: Collection[str] = (),
    ) -> None:
        self.app, self.hosts, self.token, self.writes = app, hosts, token, writes
        self.questions = questions

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self.app
        if refusal := self._refusal(scope):
            answer = JSONResponse({"detail": refusal[1]}, refusal[0], {"Connection": "close"})
        elif scope["path"].startswith("/api/"):
            scope = {**scope, "query_string": urlencode(_parameters(scope)).encode()}
        await answer(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        if len(scope["path"]) + len(scope["query_string"]) > LONGEST_ADDRESS:
            return 414, f"The address has over {LONGEST_ADDRESS} characters. Shorten it."
        host = headers.get("host", "").lower()
        name = host if host.endswith("]") else host.rsplit(":", 1)[0]
        if self.hosts and name not in self.hosts:
            return 400, f"This server answers only to {', '.join(self.hosts)}."
        if scope["path"] in self.writes and scope["method"] in ("POST", "PUT"):
            if self._is_own_page(scope, headers):
                return None
            return 403, f"Only this machine's own page may do that. {self.writes[scope['path']]}"
        if scope["path"] in self.questions and scope["method"] == "POST":
            if TOKEN_HEADER in headers:  # which another site's page cannot set, to any value
                return None
            return 403, "Only this server's own page may ask that. Run `s5hazard project`."
        if scope["method"] not in ("GET", "HEAD"):
            return 405, "Use GET, with the options in the address."
        if headers.get("content-length", "0") != "0" or "transfer-encoding" in headers:
            return 413, "No request has a body. Put the options in the address."
        counts = Counter(name for name, _ in _parameters(scope))
        if scope["path"] != "/" and (twice := [name for name, n in counts.items() if n > 1]):
            return 400, f"{twice[0][:40]} is given more than once. Give it once."
        return None

    def _is_own_page(self, scope: Scope, headers: Headers) -> bool:
        """Another site's page can neither read the token nor set the header that carries it."""
        client = scope.get("client")
        return bool(
            self.token
            and client
            and not any(name.startswith(("forwarded", "x-forwarded", "via")) for name in headers)
            and ipaddress.ip_address(client[0]).is_loopback
            and headers.get("origin") == f"http://{headers.get('host')}"
            and headers.get("sec-fetch-site", "same-origin") == "same-origin"
            and secrets.compare_digest(headers.get(TOKEN_HEADER, "").encode(), self.token.encode())
        )


async def body_of(request: Request, most_bytes: int, too_large: str) -> AsyncIterator[bytes]:
    """Yield a request's body. One that is too large is refused before it is read, if it says so."""
    stated, count = request.headers.get("content-length", ""), 0
    if stated.isdecimal() and int(stated) > most_bytes:
        raise HTTPException(413, too_large)
    async for chunk in request.stream():
        if (count := count + len(chunk)) > most_bytes:
            raise HTTPException(413, too_large)
        yield chunk


def _parameters(scope: Scope) -> list[tuple[str, str]]:
    """Return the query's parameters, taking the command's spelling (return-period) too."""
    pairs = parse_qsl(scope["query_string"].decode(errors="replace"), keep_blank_values=True)
    return [(name.lower().replace("-", "_"), value) for name, value in pairs]
