"""Draws the icon in each system's format."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from exitbid_resources import FOLDER

_SIZES = {"png": 256, "ico": 256, "icns": 512}


def draw(folder: Path) -> None:
    """Writes exitbid.svg, .png, .ico and .icns there."""
    folder.mkdir(parents=True, exist_ok=True)
    source = FOLDER / "icons" / "exitbid.svg"
    (folder / source.name).write_bytes(source.read_bytes())
    for suffix, size in _SIZES.items():
        image = QImage(size, size, QImage.Format.Format_ARGB32)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            QSvgRenderer(str(source)).render(painter)
        if not image.save(str(folder / f"exitbid.{suffix}")):
            raise OSError(f"Qt could not write exitbid.{suffix} in {folder}.")
