"""The append-only, hash-chained and signed record of an auction, in SQLite."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import NamedTuple, Protocol

from exitbid_host.journal.folder import damaged, newer, write_new
from exitbid_host.protocol.signing import Signer, digest, is_signed
from exitbid_host.storing import check_version

VERSION = 1
BEFORE_FIRST = "0" * 64

_BUSY_MS = 200
"""Nothing else should be writing, and every caller waits while the journal does."""
_LARGEST_PROBE_BYTES = 64_000
_SCHEMA = f"""
PRAGMA journal_mode = WAL;
BEGIN;
CREATE TABLE entries (
    number INTEGER PRIMARY KEY, body BLOB NOT NULL, hash TEXT NOT NULL, signature TEXT NOT NULL
);
CREATE TRIGGER never_changed BEFORE UPDATE ON entries
    BEGIN SELECT RAISE(ABORT, 'The journal is append-only.'); END;
CREATE TRIGGER never_deleted BEFORE DELETE ON entries
    BEGIN SELECT RAISE(ABORT, 'The journal is append-only.'); END;
PRAGMA user_version = {VERSION};
COMMIT;
"""


class Unavailable(Exception):
    """A passing failure: nothing was done, and the same call may be made again."""


class ChainLink(NamedTuple):
    """One row of the journal: an entry's body, its chained hash and its signature."""

    number: int
    body: bytes
    hash: str
    signature: str


class RowCipher(Protocol):
    """Encrypts a journal's rows. A rehearsal with real prices has one."""

    def seal(self, data: bytes, bound_to: bytes) -> bytes: ...

    def unseal(self, sealed: bytes, bound_to: bytes) -> bytes | None: ...


def chain_hash(previous_hash: str, body: bytes) -> str:
    return digest(previous_hash.encode() + body)


class Journal:
    """An auction's journal, open for reading and appending.

    One writer. The caller holds the folder's lock, and its own against other threads.
    """

    def __init__(self, path: Path, signer: Signer, cipher: RowCipher | None = None) -> None:
        self._path = path
        self._cipher = cipher
        self._signer = signer
        self._count, self._head = 0, BEFORE_FIRST
        self._unwritten_bytes = 0
        self._database = sqlite3.connect(path, check_same_thread=False)

    @staticmethod
    def create(
        path: Path, signer: Signer, bodies: Iterable[bytes], cipher: RowCipher | None = None
    ) -> None:
        write_new(path, b"")
        with closing(Journal(path, signer, cipher)) as journal:
            try:
                journal._database.executescript(_SCHEMA)
            except sqlite3.Error as error:
                raise _unwritten(error) from error
            journal.append(bodies)

    def load(self) -> list[ChainLink]:
        """Checks the whole chain. The last signature vouches for all that came before it."""
        try:
            (version,) = self._database.execute("PRAGMA user_version").fetchone()
            check_version(version, VERSION, if_newer=newer(self._path))
            self._database.execute("PRAGMA synchronous = FULL")
            # Plain fsync does not reach the disk on macOS.
            self._database.execute("PRAGMA fullfsync = ON")
            links = self.links()
            self._database.execute(f"PRAGMA busy_timeout = {_BUSY_MS}")
        except sqlite3.Error as error:
            raise damaged(self._path, str(error)) from None
        head = BEFORE_FIRST
        for number, link in enumerate(links, 1):
            head = chain_hash(head, link.body)
            if (link.number, link.hash) != (number, head):
                raise damaged(self._path, f"entry {number} is not as it was written")
        if not links:
            raise damaged(self._path, "it is empty")
        if not is_signed(self._signer.public_key, links[-1].signature, "entry", head.encode()):
            raise damaged(self._path, "it is not signed with this folder's key")
        self._count, self._head = len(links), head
        return links

    def links(self) -> list[ChainLink]:
        # A damaged file can give any type, or NULL, whatever its schema says.
        query = (
            "SELECT number, CAST(ifnull(body, '') AS BLOB), hash,"
            " CAST(ifnull(signature, '') AS TEXT) FROM entries ORDER BY number"
        )
        return [self._link(ChainLink._make(row)) for row in self._database.execute(query)]

    def append(self, bodies: Iterable[bytes]) -> None:
        """All or nothing, and on disk when it returns."""
        links, head = [], self._head
        for number, body in enumerate(bodies, self._count + 1):
            head = chain_hash(head, body)
            links.append(ChainLink(number, body, head, self._signer.sign("entry", head.encode())))
        rows = [self._row(link) for link in links]
        try:
            with self._database:
                self._database.executemany("INSERT INTO entries VALUES (?, ?, ?, ?)", rows)
        except sqlite3.Error as error:
            self._unwritten_bytes = sum(len(link.body) for link in links)
            raise _unwritten(error) from error
        self._count, self._head = self._count + len(links), head

    def probe(self) -> None:
        """Writes about as much as last failed and removes it, or raises `Unavailable`."""
        database, size = self._database, min(self._unwritten_bytes, _LARGEST_PROBE_BYTES)
        try:
            database.execute("PRAGMA busy_timeout = 0")
            with database:
                database.execute("BEGIN")
                database.execute("CREATE TABLE IF NOT EXISTS probe (filler BLOB)")
                database.execute("INSERT INTO probe VALUES (zeroblob(?))", (size,))
            database.execute("DROP TABLE probe")
        except sqlite3.Error as error:
            raise _unwritten(error) from error
        finally:
            database.execute(f"PRAGMA busy_timeout = {_BUSY_MS}")

    def __len__(self) -> int:
        return self._count

    def close(self) -> None:
        self._database.close()

    def _row(self, link: ChainLink) -> ChainLink:
        if self._cipher is None:
            return link
        # The hash and the signature too: either would confirm a guess at a price.
        whole = f"{link.hash}\n{link.signature}\n".encode() + link.body
        return ChainLink(link.number, self._cipher.seal(whole, b"entry %d" % link.number), "", "")

    def _link(self, row: ChainLink) -> ChainLink:
        if self._cipher is None:
            return row
        whole = self._cipher.unseal(row.body, b"entry %d" % row.number)
        if whole is None:
            raise damaged(self._path, f"entry {row.number} is not as it was written")
        chained, signature, body = whole.split(b"\n", 2)
        return ChainLink(row.number, body, chained.decode(), signature.decode())


def copy_journal(source: Path, target: Path) -> None:
    """A consistent copy, even while another process is writing."""
    write_new(target, b"")
    try:
        with closing(sqlite3.connect(source)) as live, closing(sqlite3.connect(target)) as copy:
            live.backup(copy)
    except sqlite3.Error as error:
        raise Unavailable(f"{source} could not be copied: {error}.") from error


def _unwritten(error: sqlite3.Error) -> Unavailable:
    is_full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    cause = "its disk is full" if is_full else f"it cannot write to its disk ({error})"
    return Unavailable(f"The server cannot record bids, online or by telephone: {cause}.")
