"""HTTP for ENTSO-E's web API, with a cache and retries. No other code sees the token.

entsoe-py logs its parameters and quotes the address in its errors, so it is given a stand-in.
"""

import hashlib
import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import sleep
from typing import Any
from urllib.parse import quote_plus
from xml.etree import ElementTree

import requests

from cosim.errors import CosimError, InputError
from cosim.files import make_folder, replacing

HIDDEN_TOKEN = "hidden"
_WAITS_S = (2, 10, 30, 90)
_TIMEOUT_S = 180
_LONGEST_WAIT_S = 600
_NO_DATA = "No matching data found"
_LOGGERS_OF_ADDRESSES = ("urllib3.connectionpool", "urllib3.connection", "urllib3.util.retry")


class DownloadError(CosimError):
    """The service could not be reached, or gave no usable answer."""


class CachedSession(requests.Session):
    """Offers entsoe-py the one method that it calls. A full cache needs no token."""

    def __init__(self, token: str, cache: Path) -> None:
        super().__init__()
        self._token, self._cache = token, cache
        self.downloaded = self.reused = 0

    def get(self, url: str, params: dict[str, Any], **_: Any) -> requests.Response:  # type: ignore[override]
        query = {key: value for key, value in params.items() if key != "securityToken"}
        key = hashlib.sha256(json.dumps([url, query], sort_keys=True).encode()).hexdigest()
        path = self._cache / f"{query['documentType']}-{query['periodStart']}-{key[:16]}.xml"
        document = path.read_bytes() if path.is_file() else b""
        if _is_answer(document):
            self.reused += 1
        else:
            document = self._download(url, query)
            with replacing(path) as scratch:
                scratch.write_bytes(document)
            self.downloaded += 1
        response = requests.Response()
        response.status_code, response.encoding, response._content = 200, "utf-8", document
        response.headers["content-type"] = "application/xml"
        return response

    def _download(self, url: str, query: dict[str, Any]) -> bytes:
        if not self._token:
            raise InputError(
                "Put your token for ENTSO-E's Transparency Platform in the environment variable "
                "ENTSOE_API_KEY."
            )
        make_folder(self._cache)
        for wait_s in (*_WAITS_S, None):
            status, body, asked_wait = self._attempt(url, query)
            if status in (200, 400) and _is_answer(body):
                return body
            if status in (401, 403):
                raise InputError(f"ENTSO-E refused the token in ENTSOE_API_KEY (HTTP {status}).")
            reason = _reason(body)
            fault = f"HTTP {status}: {reason or 'no market document'}" if status else body.decode()
            is_passing = status in (0, 408, 429) or status >= 500 or (status == 200 and not reason)
            if wait_s is None or not is_passing:
                break
            sleep(min(max(wait_s, asked_wait), _LONGEST_WAIT_S))
        raise DownloadError(
            f"ENTSO-E gave no data for document {query['documentType']} from "
            f"{query['periodStart']} ({fault}). Run the command again to go on from here."
        )

    def _attempt(self, url: str, query: dict[str, Any]) -> tuple[int, bytes, int]:
        """Status (0: no answer), body and the seconds to wait. No exception carries the address."""
        try:
            with self._hidden_from_logs():
                response = super().get(
                    url,
                    params={**query, "securityToken": self._token},
                    timeout=_TIMEOUT_S,
                    allow_redirects=False,
                )
        except requests.RequestException as error:
            return 0, type(error).__name__.encode(), 0
        wait = response.headers.get("Retry-After", "")
        body = self._hide(response.content.decode("utf-8", "replace")).encode()
        return response.status_code, body, int(wait) if wait.isdecimal() else 0

    def _hide(self, text: str) -> str:
        for spelling in (self._token, quote_plus(self._token)):
            text = text.replace(spelling, HIDDEN_TOKEN)
        return text

    @contextmanager
    def _hidden_from_logs(self) -> Iterator[None]:
        def hide(record: logging.LogRecord) -> bool:
            record.msg, record.args = self._hide(record.getMessage()), None
            return True

        loggers = [logging.getLogger(name) for name in _LOGGERS_OF_ADDRESSES]
        for logger in loggers:
            logger.addFilter(hide)
        try:
            yield
        finally:
            for logger in loggers:
                logger.removeFilter(hide)


def _parse(body: bytes) -> ElementTree.Element | None:
    try:
        return ElementTree.fromstring(body)
    except ElementTree.ParseError:
        return None


def _reason(body: bytes) -> str:
    root = _parse(body)
    return "" if root is None else root.findtext("{*}Reason/{*}text", "")[:300]


def _is_answer(body: bytes) -> bool:
    """Whole data or the word that there is none, as against a refusal or a maintenance page."""
    root = _parse(body)
    return root is not None and (
        root.find("{*}TimeSeries") is not None or _NO_DATA in _reason(body)
    )
