"""What Exitbid is, and is not."""

import sys
from pathlib import Path

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QWidget

from exitbid import __version__
from exitbid.common.places import home
from exitbid.ui.kit import dialogs


def show_about(parent: QWidget) -> None:
    text = (
        "A client for electricity capacity auctions. It does not connect to the official auction, "
        f"and is not endorsed by its operator.\n\nYour data is in {home()}.\n\n"
        f"It uses Qt {qVersion()} and PySide6 under the LGPL, version 3."
    )
    if folder := getattr(sys, "_MEIPASS", None):
        text += f" The licences of its parts are in {Path(folder, 'THIRD-PARTY-NOTICES.txt')}."
    dialogs.show_message(parent, f"Exitbid {__version__}", text)
