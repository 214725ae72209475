"""Asks Windows for the user's proxy settings, and has it run a proxy script (PAC).

Qt can do both, but would hold Python's lock, and so the whole window, while a script downloads.
"""

import ctypes
import sys
from dataclasses import dataclass
from functools import cache
from typing import Any

_NO_PROXY = 1
_AUTO_DETECT, _CONFIG_URL = 1, 2
_BY_DHCP_AND_DNS = 3
_LOGIN_FAILURE = 12015
_STEP_MS = 10_000

_Text = ctypes.c_void_p
"""A string that Windows allocates, and that the caller frees."""


@dataclass(frozen=True, slots=True)
class BrowserSettings:
    """What Windows' Settings > Network > Proxy shows, which Edge and Chrome follow."""

    detects: bool = False
    script: str = ""
    proxies: str = ""
    exceptions: str = ""


class ScriptFailed(Exception):
    """The proxy script was not found, or could not be run."""


class _UserConfig(ctypes.Structure):
    _fields_ = (("detects", ctypes.c_int), ("script", _Text), ("proxy", _Text), ("bypass", _Text))


class _Options(ctypes.Structure):
    _fields_ = (
        ("flags", ctypes.c_uint32),
        ("detect_by", ctypes.c_uint32),
        ("script", ctypes.c_wchar_p),
        ("reserved", ctypes.c_void_p),
        ("also_reserved", ctypes.c_uint32),
        ("may_sign_in", ctypes.c_int),
    )


class _Answer(ctypes.Structure):
    _fields_ = (("access", ctypes.c_uint32), ("proxy", _Text), ("bypass", _Text))


def browser_settings() -> BrowserSettings:
    config = _UserConfig()
    if not _dll("winhttp").WinHttpGetIEProxyConfigForCurrentUser(ctypes.byref(config)):
        return BrowserSettings()
    return BrowserSettings(
        detects=bool(config.detects),
        script=_take(config.script),
        proxies=_take(config.proxy),
        exceptions=_take(config.bypass),
    )


def run_script(script: str | None, url: str) -> str:
    """The proxies that the script at that address names for `url`, or "" for none. It may wait.

    With None, Windows looks for a script on the network (WPAD). Raises `ScriptFailed`.
    """
    winhttp, answer = _dll("winhttp"), _Answer()
    options = (
        _Options(_CONFIG_URL, 0, script) if script else _Options(_AUTO_DETECT, _BY_DHCP_AND_DNS)
    )
    winhttp.WinHttpOpen.restype = ctypes.c_void_p
    session = ctypes.c_void_p(winhttp.WinHttpOpen("Exitbid", _NO_PROXY, None, None, 0))
    try:
        winhttp.WinHttpSetTimeouts(session, _STEP_MS, _STEP_MS, _STEP_MS, _STEP_MS)
        # Windows keeps the script for next time only if it need not sign in for it.
        for options.may_sign_in in (False, True):
            if winhttp.WinHttpGetProxyForUrl(
                session, url, ctypes.byref(options), ctypes.byref(answer)
            ):
                _take(answer.bypass)
                proxies = _take(answer.proxy)
                return "" if answer.access == _NO_PROXY else proxies
            if _last_error() != _LOGIN_FAILURE:
                break
        raise ScriptFailed
    finally:
        winhttp.WinHttpCloseHandle(session)


def _take(text: int | None) -> str:
    if not text:
        return ""
    value = ctypes.wstring_at(text)
    _dll("kernel32").GlobalFree(ctypes.c_void_p(text))
    return value


if sys.platform == "win32":
    _last_error = ctypes.get_last_error

    @cache
    def _dll(name: str) -> Any:
        return ctypes.WinDLL(name, use_last_error=True)

else:
    _last_error = ctypes.get_errno

    @cache
    def _dll(name: str) -> Any:
        raise OSError(f"Only Windows has {name}.")
