"""Seals a vault's documents with AES-GCM, each bound to its name, which is secret too."""

import hmac
import json
import secrets
import struct

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDFExpand

# The sections that hold a document, outermost first, then its own name.
Address = tuple[str, ...]

KEY_BYTES = 32
_NONCE_BYTES = 12
# A file is this mark, the size of the sealed address, the sealed address and the sealed data.
# The header's version governs: an Exitbid that changes the mark must raise that too.
_MARK = b"exitbid-sealed-1"
_PREAMBLE = struct.Struct(f">{len(_MARK)}sI")


def seal(key: bytes, data: bytes, bound_to: bytes) -> bytes:
    nonce = secrets.token_bytes(_NONCE_BYTES)
    return nonce + AESGCM(key).encrypt(nonce, data, bound_to)


def unseal(key: bytes, sealed: bytes, bound_to: bytes) -> bytes | None:
    """None if the key, the binding or any byte differs."""
    try:
        return AESGCM(key).decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], bound_to)
    except (InvalidTag, ValueError):
        return None


class Cipher:
    """Seals and unseals with one key, which it never shows."""

    def __init__(self, key: bytes) -> None:
        self._key = key

    def seal(self, data: bytes, bound_to: bytes) -> bytes:
        return seal(self._key, data, bound_to)

    def unseal(self, sealed: bytes, bound_to: bytes) -> bytes | None:
        return unseal(self._key, sealed, bound_to)


class DocumentCipher:
    """Encrypts and decrypts a vault's documents, and hides their names."""

    def __init__(self, key: bytes) -> None:
        self._naming_key = HKDFExpand(SHA256(), KEY_BYTES, b"file names").derive(key)
        self._sealing_key = HKDFExpand(SHA256(), KEY_BYTES, b"documents").derive(key)
        self.for_keys = Cipher(HKDFExpand(SHA256(), KEY_BYTES, b"other keys").derive(key))

    def file_stem(self, address: Address) -> str:
        """Safe on every file system whatever the user typed, and telling nothing of it."""
        return hmac.digest(self._naming_key, _spelt(address), "sha256")[:16].hex()

    def pack(self, address: Address, data: bytes) -> bytes:
        label = seal(self._sealing_key, _spelt(address), _MARK)
        body = seal(self._sealing_key, data, _MARK + _spelt(address))
        return _PREAMBLE.pack(_MARK, len(label)) + label + body

    def unpack(self, content: bytes) -> tuple[Address | None, bytes | None]:
        """None for a part that is damaged. The address may outlive the data."""
        if len(content) < _PREAMBLE.size or not content.startswith(_MARK):
            return None, None
        label_end = _PREAMBLE.size + _PREAMBLE.unpack_from(content)[1]
        label = unseal(self._sealing_key, content[_PREAMBLE.size : label_end], _MARK)
        if label is None:
            return None, None
        data = unseal(self._sealing_key, content[label_end:], _MARK + label)
        return tuple(json.loads(label)), data


def _spelt(address: Address) -> bytes:
    return json.dumps(address).encode()
