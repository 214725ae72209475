"""Keeps documents in the vault and on the start screen. All but `saver` wait for the disk."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, Protocol, TypeVar

from exitbid.common.runner import Runner
from exitbid.storage import recent
from exitbid.storage.documents import Saver, load_document
from exitbid.storage.vault.errors import VaultDamaged, VaultTooNew
from exitbid.storage.vault.vault import VaultSection
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.codec import encode


class Keyed(Protocol):
    """A document that has a key to be stored under."""

    @property
    def key(self) -> str: ...


D = TypeVar("D", bound=Keyed)


class DocumentRepository(ABC, Generic[D]):
    """The base class that keeps one kind of document in the vault, each with its bookmark."""

    shape: type[D]
    version: int
    kind: recent.BookmarkKind
    noun: str

    def __init__(self, section: VaultSection) -> None:
        self._section = section

    @abstractmethod
    def describe(self, document: D) -> tuple[str, str]:
        """Its title and its progress, for the start screen. They are not encrypted."""

    def load(self, key: str) -> D:
        try:
            document = load_document(self._section, key, self.shape, self.version)
        except (VaultDamaged, VaultTooNew) as error:
            raise Refusal(Problem("damaged-document", str(error))) from error
        if document is None:
            recent.forget(self.kind, key)
            message = f"That {self.noun} is no longer on this computer."
            raise Refusal(Problem("no-such-document", message))
        return document

    def has(self, key: str) -> bool:
        return self._section.load(key) is not None

    def load_all(self) -> tuple[list[D], list[str]]:
        """Those that can be read, and why each of the others cannot."""
        documents, unreadable = [], []
        for key in self._section.names():
            try:
                documents.append(self.load(key))
            except Refusal as refusal:
                unreadable.append(str(refusal))
        return documents, unreadable

    def save(self, document: D) -> D:
        self.rewrite(document)
        self.bookmark(document)
        return document

    def rewrite(self, document: D) -> None:
        """Saves it without counting as a use of it."""
        self._section.save(document.key, encode(document))

    def bookmark(self, document: D) -> None:
        with suppress(OSError):  # The document is safe without it.
            recent.remember(recent.Bookmark(self.kind, document.key, *self.describe(document)))

    def delete(self, key: str) -> None:
        self._section.delete(key)
        recent.forget(self.kind, key)

    def saver(self, current: Callable[[], D], runner: Runner) -> Saver:
        return Saver(self._section, current().key, runner, current)
