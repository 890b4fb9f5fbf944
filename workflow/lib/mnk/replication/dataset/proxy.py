"""Tell a proxy's faults from a link's.

A proxy's address can hold a password, so only the name of its variable leaves this module.
"""

import os
import re
from urllib.parse import urlsplit

from requests.adapters import HTTPAdapter
from requests.utils import get_environ_proxies, prepend_scheme_if_needed, select_proxy


def _proxy_for(url: str) -> str | None:
    return select_proxy(url, get_environ_proxies(url))


def _name(proxy: str) -> str:
    for variable, value in sorted(os.environ.items()):
        if variable.lower().endswith("_proxy") and value == proxy:
            return f"the proxy in {variable}"
    return "the system's proxy"


def proxy_name(url: str) -> str | None:
    """Such as "the proxy in HTTPS_PROXY". None if `url` is reached directly."""
    proxy = _proxy_for(url)
    return _name(proxy) if proxy else None


def _is_valid(proxy: str) -> bool:
    """Opens no connection."""
    try:
        address = prepend_scheme_if_needed(proxy, "http")
        HTTPAdapter().proxy_manager_for(address)
        return bool((urlsplit(address).hostname or "").encode("idna"))
    except (ValueError, TypeError):
        return False


def invalid_proxy(url: str) -> str | None:
    """The name of a proxy that is no valid address. A redirect can lead to the other scheme's."""
    scheme, _, rest = url.partition(":")
    for tried in (scheme, "https", "http"):
        if (proxy := _proxy_for(f"{tried}:{rest}")) and not _is_valid(proxy):
            return _name(proxy)
    return None


def tunnel_status(error: Exception) -> int | None:
    """How a proxy answered the request to connect to an https link. Only the text has it."""
    found = re.search(r"Tunnel connection failed: (\d{3})", str(error))
    return int(found[1]) if found else None
