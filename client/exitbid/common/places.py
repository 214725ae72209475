"""Where Exitbid keeps what it stores."""

import os
from pathlib import Path


def home() -> Path:
    """`EXITBID_HOME`, or the platform's folder for a user's data. It may not exist yet."""
    if chosen := os.environ.get("EXITBID_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("exitbid", appauthor=False)


def vault_folder() -> Path:
    return home() / "vault"
