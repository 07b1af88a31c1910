"""One download, with limits on time and size, and bounded retries."""

import ssl
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import httpx
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

from taxas.errors import InputError
from taxas.files.text import MAX_BYTES
from taxas.language import tr, tr_plural

_LONGEST_PAUSE = 60
_DEADLINE = 10  # a whole reply may take this many time-outs


class Refused(Exception):
    """A failure that another attempt would repeat."""


class GaveUp(Refused):
    """A failure that lasted through every attempt."""


class Unsteady(Exception):
    """A failure that may pass."""

    def __init__(self, problem: str, retry_after: str = "") -> None:
        super().__init__(problem)
        self.pause = int(retry_after) if retry_after.isdecimal() else 0


class Silence(Unsteady):
    """The host could not be reached, or did not answer."""


def connect() -> httpx.Client:
    """Return a client that uses the system's proxy and trusts its certificates too, as TLS inspection needs.

    It keeps the library's own User-Agent, since FRED is reported to leave others waiting.
    """
    trust = httpx.create_ssl_context()
    trust.load_default_certs()
    trust.verify_flags &= ~ssl.VERIFY_X509_STRICT  # Python 3.13's default refuses many in-house authorities
    try:
        return httpx.Client(verify=trust)
    except ImportError:
        problem = tr("a SOCKS proxy is set; run 'pip install socksio', or set HTTPS_PROXY to an HTTP proxy")
    except (ValueError, httpx.InvalidURL):
        problem = tr("the proxy's address cannot be used; write it like http://HOST:PORT")
    raise InputError(tr("{problem} (see the variables HTTPS_PROXY, HTTP_PROXY and ALL_PROXY)", problem=problem))


def _proxy_refusal(status: object) -> Refused:
    return Refused(
        tr(
            "the proxy refused the request (HTTP {status}). If it needs a login, set HTTPS_PROXY to "
            "http://USER:PASSWORD@HOST:PORT; else ask for the site to be allowed",
            status=status,
        )
    )


def _bad_status(reply: httpx.Response) -> Exception:
    """Return the exception of ours that says what an HTTP status means, and whether it is worth another attempt."""
    status = reply.status_code
    if status in (408, 429) or reply.is_server_error:
        problem = tr("the service is busy or out of order (HTTP {status})", status=status)
        return Unsteady(problem, reply.headers.get("Retry-After", ""))
    if status == 407:
        return _proxy_refusal(status)
    if status in (404, 410):
        return Refused(tr("the service has nothing at this address (HTTP {status})", status=status))
    return Refused(tr("the service refused the request (HTTP {status})", status=status))


def _failure(error: httpx.HTTPError) -> Exception:
    """Return the exception of ours that says whether a network error is worth another attempt."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if cause:
        return Refused(
            tr(
                "the certificate is not trusted ({detail}). If your network inspects TLS, have its authority added to "
                "the system's certificates, or set SSL_CERT_FILE to its PEM file",
                detail=error,
            )
        )
    if isinstance(error, httpx.ProxyError) and str(error).startswith(("3", "4")):  # the proxy's HTTP status
        return _proxy_refusal(error)
    if isinstance(error, httpx.TimeoutException):
        return Silence(tr("the service did not answer in time ({detail})", detail=type(error).__name__))
    detail = f"{type(error).__name__}: {error}"
    if isinstance(error, httpx.ConnectError):
        return Silence(tr("the service could not be reached; check the internet connection ({detail})", detail=detail))
    return Unsteady(tr("the download was interrupted ({detail})", detail=detail))


@dataclass(frozen=True)
class Downloader:
    """A client that tries again when a failure may pass, and stops asking a host that does not answer."""

    client: httpx.Client
    timeout: float
    attempts: int
    pause: float  # before the second attempt; it doubles each time
    progress: Callable[[str, int], None]
    base_url: str | None = None  # stands in for every service's scheme and host
    silent: set[str] = field(default_factory=set)  # hosts that are not asked again
    received: dict[str, bytes] = field(default_factory=dict)  # good replies by address, since some serve several roles

    def address(self, url: str) -> str:
        """Return the address to ask: the service's own, or the same path at the mirror."""
        if not self.base_url:
            return url
        path_start = url.index("/", len("https://"))
        return self.base_url.rstrip("/") + url[path_start:]

    def _once(self, name: str, url: str, may_be_empty: bool) -> bytes | None:
        """Make one request. Return its body, or None for a range that the service does not have."""
        deadline = time.monotonic() + _DEADLINE * self.timeout
        body = bytearray()
        self.progress(name, 0)
        with self.client.stream("GET", url, timeout=self.timeout, follow_redirects=True) as reply:
            if reply.status_code == 404 and may_be_empty:
                return None
            if reply.status_code != 200:
                raise _bad_status(reply)
            for chunk in reply.iter_bytes():
                body += chunk
                self.progress(name, len(body))
                if len(body) > MAX_BYTES:
                    raise Refused(tr("the reply is over the limit of {size} MB", size=MAX_BYTES // 1_000_000))
                if time.monotonic() > deadline:
                    raise Unsteady(tr("the reply took over {seconds:g} s", seconds=_DEADLINE * self.timeout))
        return bytes(body)

    def _pause_after(self, state: RetryCallState) -> float:
        """Return the seconds to wait after a failed attempt: our own pause, or the service's if it asks for longer."""
        error = state.outcome.exception() if state.outcome else None
        asked = error.pause if isinstance(error, Unsteady) else 0
        own = self.pause * 2 ** (state.attempt_number - 1)
        return float(min(max(asked, own), _LONGEST_PAUSE))

    def get(self, name: str, url: str, has_data: Callable[[bytes], bool], may_be_empty: bool) -> bytes | None:
        """Return a reply, or None for a range with no data. An `InputError` from `has_data` fails the attempt."""
        host = urlsplit(url).netloc
        url = self.address(url)
        if host in self.silent:
            raise GaveUp(tr("{url}: not asked, since its host has just failed to answer", url=url))

        def attempt() -> bytes | None:
            try:
                raw = self.received.pop(url, None) or self._once(name, url, may_be_empty)
                if raw is None or not has_data(raw):
                    return None
                self.received[url] = raw
                return raw
            except httpx.HTTPError as error:
                raise _failure(error) from None
            except InputError as error:
                raise Unsteady(tr("bad reply: {problem}", problem=error)) from None

        retrying = Retrying(
            stop=stop_after_attempt(self.attempts),
            wait=self._pause_after,
            retry=retry_if_exception_type(Unsteady),
            reraise=True,
        )
        try:
            return retrying(attempt)
        except Unsteady as error:
            if isinstance(error, Silence):
                self.silent.add(host)
            tried = tr_plural("{count} attempt", "{count} attempts", self.attempts)
            raise GaveUp(f"{url}: {error} ({tried})") from None
        except Refused as error:
            raise Refused(f"{url}: {error}") from None
