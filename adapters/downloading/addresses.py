"""Telling an address from a path, and showing one without its secrets."""

import os
import re
from typing import TypeGuard
from urllib.parse import parse_qsl, unquote, urlsplit

from epicorrect.schemas.errors import DataError

HIDDEN = "***"
SCHEME = r"[a-zA-Z][a-zA-Z0-9+.-]+://"
VARIABLE = re.compile(r"\$\{(\w+)\}")
TELLING = 8  # characters of a secret, by which it is known where a message has cut it short


def is_address(source: object) -> TypeGuard[str]:
    return isinstance(source, str) and bool(re.match(SCHEME, source.strip()))


def redact(address: str) -> str:
    """The address without its user, password, query and fragment, since any of them may be a secret."""
    scheme = address.strip().partition("://")[0]
    try:
        parts = urlsplit(address.strip())
        port = parts.port
    except ValueError:
        return f"{scheme}://{HIDDEN}"
    # A password that holds a slash or a question mark spills over into the rest.
    if (port or "@" in parts.netloc) and "@" in parts.path + parts.query + parts.fragment:
        return f"{scheme}://{HIDDEN}"
    path = re.sub(r";[^/]*", "", parts.path)
    return f"{scheme}://{parts.netloc.rpartition('@')[2]}{path}" + (f"?{HIDDEN}" if parts.query else "")


def redact_text(text: str) -> str:
    """A text with each address in it redacted."""
    return re.sub(rf"{SCHEME}\S*[^\s.,:;)'\"]", lambda found: redact(found[0]), text)


def expand(address: str) -> str:
    """The address with each ``${NAME}`` taken from the environment."""
    if unset := [name for name in VARIABLE.findall(address) if not os.environ.get(name)]:
        raise DataError(f"{redact(address)} needs the environment variable {unset[0]}, which is not set.")
    return re.sub(rf"^{SCHEME}(?={SCHEME})", "", VARIABLE.sub(lambda found: os.environ[found[1]].strip(), address))


def contract(link: str, address: str) -> str:
    """A link from the page at this address, with the address's variables in place of their values."""
    for name in VARIABLE.findall(address):
        link = link.replace(os.environ[name].strip(), f"${{{name}}}")
    return link if is_address(link) else f"{address.partition('://')[0]}://{link}"


def with_variables(text: str) -> str:
    """A path with each ``${NAME}`` filled in. An address keeps them, and gets its scheme in front if they hide it."""
    if is_address(text) or not VARIABLE.search(text):
        return text
    if unset := [name for name in VARIABLE.findall(text) if not os.environ.get(name)]:
        raise DataError(f"The environment variable {unset[0]} is not set.")
    return f"{filled.partition('://')[0]}://{text}" if is_address(filled := expand(text)) else filled


def scrub(text: str, address: str) -> str:
    """A message about a server's answer, without the secrets of the address, which an error page may echo."""
    parts = urlsplit(address)
    secrets = [unquote(parts.username or ""), unquote(parts.password or "")]
    secrets += [value or name for name, value in parse_qsl(parts.query, keep_blank_values=True)]
    secrets += [os.environ.get(name, "") for name in VARIABLE.findall(address)]
    for secret in secrets:
        if len(secret) > TELLING / 2:
            text = re.sub(rf"{re.escape(secret)}|{re.escape(secret[:TELLING])}[^\s'\"]*", HIDDEN, text)
    return text
