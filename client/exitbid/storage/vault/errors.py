"""Why a vault cannot be opened or read. Each text is a sentence for the user."""

from pathlib import Path


class VaultError(OSError):
    """A vault cannot be opened or read. It is an OSError, as is every failure of a `Store`."""


class NewPassphraseNeeded(VaultError):
    """There is no vault yet. Ask the user to choose a passphrase, and to type it twice."""


class PassphraseNeeded(VaultError):
    """The vault is protected by a passphrase, and none was given."""

    def __init__(self) -> None:
        super().__init__("Enter the passphrase that protects your keys and bids on this computer.")


class WrongPassphrase(VaultError):
    """The passphrase does not open the vault."""

    def __init__(self) -> None:
        super().__init__("That is not the passphrase. Check Caps Lock and try again.")


class KeyringLocked(VaultError):
    """The system's keyring, which holds the vault's key, is locked."""

    def __init__(self) -> None:
        super().__init__(
            "This computer's keyring, where Exitbid keeps its key, is locked. "
            "Unlock it and try again."
        )


class KeyringUnavailable(VaultError):
    """The system's keyring, which holds the vault's key, cannot be reached."""

    def __init__(self) -> None:
        super().__init__(
            "This computer's keyring, where Exitbid keeps its key, is not running or does not "
            "answer. Start Exitbid from your usual desktop, or sign out and in, and try again."
        )


class KeyMissing(VaultError):
    """The system's keyring does not hold this vault's key."""

    def __init__(self, folder: Path) -> None:
        super().__init__(
            f"This computer's keyring does not hold the key to {folder}, which has been left as "
            "it is. Use the computer and account that made it, or restore the keyring. Otherwise "
            "ask the auctioneer for a new invitation: bids that the auctioneer holds still stand."
        )


class VaultInUse(VaultError):
    """Another running Exitbid has the vault open."""

    def __init__(self) -> None:
        super().__init__("Exitbid is already open on this computer. Use that window, or close it.")


class VaultDamaged(VaultError):
    """One of the vault's files is damaged."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} is damaged or missing, and nothing has been overwritten. Restore it from a "
            "backup, or ask the auctioneer for a new invitation: bids that the auctioneer holds "
            "still stand."
        )
        self.path = path


class VaultTooNew(VaultError):
    """One of the vault's files was written by a later version of Exitbid."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} was written by a newer Exitbid, and has been left as it is. Update Exitbid."
        )
