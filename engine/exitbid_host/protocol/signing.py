"""Ed25519 keys and signatures, written as hexadecimal text."""

import secrets
from dataclasses import replace
from hashlib import sha256

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from exitbid_host.protocol.codec import canonical, plain
from exitbid_host.protocol.messages import Receipt


def new_secret() -> str:
    """256 random bits: a private key, or a token."""
    return secrets.token_hex(32)


def digest(data: bytes | str) -> str:
    return sha256(data.encode() if isinstance(data, str) else data).hexdigest()


class Signer:
    """A private key that signs.

    Each signature names its purpose, so that one kind can never pass for another.
    """

    def __init__(self, private_key: str) -> None:
        self._key = Ed25519PrivateKey.from_private_bytes(bytes.fromhex(private_key))
        self.public_key = self._key.public_key().public_bytes_raw().hex()

    def sign(self, purpose: str, data: bytes) -> str:
        return self._key.sign(_message(purpose, data)).hex()

    def sign_receipt(self, receipt: Receipt) -> Receipt:
        return replace(receipt, signature=self.sign("receipt", _receipt_data(receipt)))


def is_signed(public_key: str, signature: str, purpose: str, data: bytes) -> bool:
    try:
        key = Ed25519PublicKey.from_public_bytes(_from_hex(public_key))
        key.verify(_from_hex(signature), _message(purpose, data))
    except (InvalidSignature, ValueError):
        return False
    return True


def receipt_is_signed(host_key: str, receipt: Receipt) -> bool:
    return is_signed(host_key, receipt.signature, "receipt", _receipt_data(receipt))


def _receipt_data(receipt: Receipt) -> bytes:
    return canonical({key: value for key, value in plain(receipt).items() if key != "signature"})


def _message(purpose: str, data: bytes) -> bytes:
    return f"exitbid-{purpose}-1\n".encode() + data


def _from_hex(text: str) -> bytes:
    data = bytes.fromhex(text)
    if data.hex() != text:
        raise ValueError("A key or signature has one spelling: lower case, with no spaces.")
    return data
