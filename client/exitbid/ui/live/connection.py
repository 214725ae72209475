"""The proxy and company certificate, and a check of the connection that names what is wrong."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLineEdit

from exitbid.common.runner import Lane
from exitbid.connection import network
from exitbid.connection.credentials import Credentials
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.proxies import ProxySettings, UnusableSettings
from exitbid.storage.documents import Store
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    button,
    choice,
    default_button,
    heading,
    hint,
    row,
    set_or_hide,
    text_field,
)
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Refusal

_MODES = (
    ("Use this computer’s proxy settings", "system"),
    ("Use no proxy", "none"),
    ("Use this proxy:", "explicit"),
)
_CERTIFICATES = "Certificates (*.pem *.crt *.cer *.der *.p7b);;All files (*)"
_WHY_A_CERTIFICATE = (
    "Exitbid trusts the certificate in your invitation, and those installed on this computer. "
    "Add one only if your company inspects secure traffic and your IT department gave it to you."
)


class ConnectionLabel(QLabel):
    """A line that says how the latest call to the server went."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._shell = shell
        self._turn = 0

    def put(self, text: str, tone: str = "bad") -> None:
        self._turn += 1
        set_or_hide(self, text, tone)

    def check(self, credentials: Credentials, settings: ProxySettings) -> None:
        self.put("Checking the connection…", "muted")
        turn = self._turn

        def show(text: str, tone: str) -> None:
            if is_alive(self) and turn == self._turn:
                self.put(text, tone)

        def failed(error: Exception) -> None:
            if not isinstance(error, NoAnswer | Refusal):
                raise error
            show(f"Not connected. {error}", "bad")

        job = partial(network.check_connection, credentials, settings)
        self._shell.worker.run(Lane.APART, job, lambda text: show(text, "good"), failed)


class ConnectionDialog(dialogs.Dialog):
    """Edits the proxy and the company certificate, and checks the connection.

    With no `credentials` there is no server to check against.
    """

    def __init__(
        self,
        shell: Shell,
        store: Store,
        settings: ProxySettings,
        credentials: Credentials | None,
        saved: Callable[[ProxySettings], object],
    ) -> None:
        super().__init__(shell.showing, "Connection settings")
        self._shell, self._store, self._credentials, self._saved = shell, store, credentials, saved
        self.mode = choice("Proxy", _MODES)
        self.address = text_field("The proxy’s address", "proxy.example:8080")
        self.address.setText(settings.address)
        if "@" in settings.address:
            # It holds a password.
            self.address.setEchoMode(QLineEdit.EchoMode.PasswordEchoOnEdit)
        self.certificate, self.verdict = OneLine(), ConnectionLabel(shell)
        self._remove = button("&Remove", lambda: self._use_certificate(""))
        add = button("Choose a &file…", self._choose_certificate)
        certificate = row(self.certificate, self._remove, add)
        certificate.setStretchFactor(self.certificate, 1)
        check = button("&Check the connection", self._check)
        check.setEnabled(credentials is not None)
        save = default_button("&Save", self._save)
        self.lay_out(
            *(heading("Proxy"), self.mode, self.address),
            hint("If it wants a name and password: http://name:password@proxy.example:8080"),
            *(heading("Company certificate"), hint(_WHY_A_CERTIFICATE), certificate),
            *(self.verdict, STRETCH, row(check, STRETCH, button("Cancel", self.reject), save)),
        )
        self.resize(620, 460)
        self.mode.setCurrentIndex(self.mode.findData(settings.mode))
        self.mode.currentIndexChanged.connect(self._changed)
        self.address.textEdited.connect(self._changed)
        self._use_certificate(settings.company_certificate_pem)

    def _changed(self) -> None:
        self.address.setEnabled(self.mode.currentData() == "explicit")
        self.verdict.put("")

    def _choose_certificate(self) -> None:
        if path := dialogs.choose_file(self, "Your company’s certificate", _CERTIFICATES):
            job = partial(network.read_certificates, path)
            self._shell.run_with_progress(
                "Reading…", job, self._if_open(self._use_certificate), "Not added"
            )

    def _use_certificate(self, pem: str) -> None:
        self._pem = pem
        self.certificate.setText("; ".join(network.certificate_names(pem)) or "None added")
        self._remove.setVisible(bool(pem))
        self._changed()

    def _if_open(self, then: Callable[[str], object]) -> Callable[[str], object]:
        return lambda value: is_alive(self) and then(value)

    def _settings(self) -> ProxySettings | None:
        address = self.address.text().strip() if self.address.isEnabled() else ""
        try:
            return ProxySettings(self.mode.currentData(), address, self._pem)
        except UnusableSettings as error:
            self.verdict.put(str(error))
            self.address.setFocus()
            return None

    def _check(self) -> None:
        if self._credentials and (settings := self._settings()):
            self.verdict.check(self._credentials, settings)

    def _save(self) -> None:
        if settings := self._settings():
            # They take effect even if the disk fails: a round may be closing.
            job = partial(network.save_settings, self._store, settings)
            failed = partial(self._shell.show_error_aside, "The settings could not be saved")
            self._shell.worker.run(Lane.DISK, job, lambda _: None, failed)
            self.accept()
            self._saved(settings)
