"""Shows one page of the manual, with its pictures fitted to the window and to the theme."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QRegularExpression, Qt, QUrl
from PySide6.QtGui import (
    QFontDatabase,
    QImage,
    QPainter,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from exitbid.ui.help.manual import Manual, anchor_of, resolve
from exitbid.ui.kit import theme

_MARGIN, _WIDEST = 18, 960
_TEXT_SCALE = 1.08
_LINE_PERCENT = 120
PICTURE_RATIO = 1.5
"""A picture's pixels to one of the window's that it shows."""
_DIALECT = (
    QTextDocument.MarkdownFeature.MarkdownDialectGitHub
    | QTextDocument.MarkdownFeature.MarkdownNoHTML
)


class PageView(QTextBrowser):
    """A page of the manual. Its owner follows the links."""

    page = ""

    def __init__(self, manual: Manual) -> None:
        super().__init__(openLinks=False)
        self.setTabChangesFocus(True)
        self.setAccessibleName("Page")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setUndoRedoEnabled(False)
        self._manual = manual
        self._fitted_to: tuple[int, float] | None = None

    def show_place(self, place: str, wanted: str = "") -> None:
        """Marks the words that are `wanted`, and brings the first after the anchor into view."""
        page, _, anchor = place.partition("#")
        if page != self.page:
            self.page = page
            self._render()
        headings = (each for each in self._blocks() if each.blockFormat().headingLevel() > 1)
        first = self.document().begin()
        start = next((each for each in headings if anchor_of(each.text()) == anchor), first)
        self._scroll_to(start)
        words = wanted.split()
        found = list(self._find(" ".join(words))) if words else []
        found = found or [each for word in words for each in self._find(word)]
        self.setExtraSelections([_marked(each) for each in found])
        if after := [each for each in found if each.position() > start.position()]:
            hit = min(after, key=QTextCursor.position)
            if self.cursorRect(hit).bottom() > self.viewport().height():
                self._scroll_to(hit.block())

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Nothing but the manual's own pictures, which `_fit` adds, is ever read."""
        return QImage()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._fit()
        elif event.type() == QEvent.Type.StyleChange and self.page:
            scrolled = self.verticalScrollBar().value()
            self._render()
            self.scroll_to_height(scrolled)
        return handled

    def scroll_to_height(self, height: int) -> None:
        # Asking for the size finishes the layout, which sets the bar's range.
        self.document().size()
        self.verticalScrollBar().setValue(height)

    def _scroll_to(self, block: QTextBlock) -> None:
        top = self.document().documentLayout().blockBoundingRect(block).top()
        self.scroll_to_height(round(top) - _MARGIN if block.position() else 0)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _find(self, text: str) -> Iterator[QTextCursor]:
        parts = map(QRegularExpression.escape, text.replace("’", "'").split("'"))
        pattern = QRegularExpression(r"(?<!\w)" + "['’]".join(parts))
        cursor = QTextCursor(self.document())
        while not (cursor := self.document().find(pattern, cursor)).isNull():
            yield cursor

    def _render(self) -> None:
        document = self.document()
        self.setExtraSelections([])
        document.clear()
        document.setDefaultFont(theme.font(_TEXT_SCALE))
        # Qt garbles the first cell of a table that directly follows code.
        source = self._manual.pages[self.page].replace("```\n\n|", "```\n\n&nbsp;\n\n|")
        document.setMarkdown(source, _DIALECT)
        editing = QTextCursor(document)
        editing.beginEditBlock()
        for block in self._blocks():
            _style_block(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        editing.endEditBlock()
        self._fitted_to = None
        self._fit()

    def _fit(self) -> None:
        room = self.viewport().width()
        if not self.page or self._fitted_to == (room, self.devicePixelRatioF()):
            return
        self._fitted_to = room, self.devicePixelRatioF()
        root, width = self.document().rootFrame(), min(room - 2 * _MARGIN, _WIDEST)
        margins = root.frameFormat()
        margins.setMargin(_MARGIN)
        margins.setLeftMargin((room - width) // 2)
        margins.setRightMargin((room - width) // 2)
        root.setFrameFormat(margins)
        for block in self._blocks():
            if (cursor := _picture_in(block)) is not None:
                shape = cursor.charFormat().toImageFormat()
                picture = self._picture(shape.name(), width - 2)
                kind = QTextDocument.ResourceType.ImageResource
                self.document().addResource(kind, QUrl(shape.name()), picture)
                shape.setWidth(picture.deviceIndependentSize().width())
                shape.setHeight(picture.deviceIndependentSize().height())
                cursor.setCharFormat(shape)

    def _picture(self, link: str, room: int) -> QImage:
        """Scaled here to the screen's own pixels, since Qt would scale it coarsely."""
        name, pictures = resolve(self.page, link), self._manual.pictures
        if theme.colour("page").name() == theme.DARK.page:
            name = dark if (dark := name.replace(".png", "-dark.png")) in pictures else name
        whole = QImage.fromData(pictures.get(name, b""))
        if whole.isNull():
            return whole
        ratio = self.devicePixelRatioF()
        width = round(min(room, whole.width() / PICTURE_RATIO) * ratio)
        picture = whole.convertToFormat(QImage.Format.Format_RGB32).scaledToWidth(
            width, Qt.TransformationMode.SmoothTransformation
        )
        with QPainter(picture) as painter:
            painter.setPen(theme.colour("edge"))
            painter.drawRect(picture.rect().adjusted(0, 0, -1, -1))
        picture.setDevicePixelRatio(ratio)
        return picture


def _picture_in(block: QTextBlock) -> QTextCursor | None:
    """A cursor that selects it. A picture has a paragraph to itself."""
    cursor = QTextCursor(block)
    cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
    return cursor if block.text() and cursor.charFormat().isImageFormat() else None


def _style_block(block: QTextBlock) -> None:
    cursor, shape = QTextCursor(block), block.blockFormat()
    if shape.hasProperty(QTextFormat.Property.BlockCodeLanguage):
        shape.setBackground(theme.colour("page"))
        shape.setNonBreakableLines(False)
    elif level := shape.headingLevel():
        shape.setTopMargin(0 if level == 1 else 20)
        shape.setBottomMargin(8)
    elif not cursor.currentTable():
        is_picture = _picture_in(block) is not None
        shape.setTopMargin(12 if is_picture else 0 if block.textList() else 8)
        shape.setBottomMargin(14 if is_picture else 5)
        if not is_picture:
            proportional = QTextBlockFormat.LineHeightTypes.ProportionalHeight
            shape.setLineHeight(_LINE_PERCENT, proportional.value)
    cursor.setBlockFormat(shape)
    for run in block.textFormats():
        if run.format.fontFixedPitch() or shape.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            # Qt sets code at the size of the system's terminal, whatever the text's is.
            code = QTextCharFormat()
            code.setFontFamilies(
                QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).families()
            )
            code.setFontPointSize(theme.font().pointSizeF())
            cursor.setPosition(block.position() + run.start)
            cursor.setPosition(cursor.position() + run.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(code)


def _style_table(table: QTextTable) -> None:
    shape = table.format()
    shape.setBorderCollapse(True)
    shape.setBorder(0)
    shape.setCellSpacing(0)
    shape.setCellPadding(5)
    shape.setTopMargin(10)
    shape.setBottomMargin(10)
    table.setFormat(shape)
    for row in range(table.rows()):
        for column in range(table.columns()):
            cell = table.cellAt(row, column)
            look = cell.format().toTableCellFormat()
            look.setRightPadding(14)
            look.setBottomBorder(1)
            look.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            look.setBottomBorderBrush(theme.colour("line"))
            if row == 0:
                look.setBackground(theme.colour("page"))
                below = table.cellAt(table.rows() - 1, column).firstCursorPosition()
                heading = QTextBlockFormat()
                heading.setAlignment(below.blockFormat().alignment())
                cell.firstCursorPosition().mergeBlockFormat(heading)
            cell.setFormat(look)


def _marked(found: QTextCursor) -> QTextEdit.ExtraSelection:
    mark, look = QTextEdit.ExtraSelection(), QTextCharFormat()
    look.setBackground(theme.colour("draft_fill"))
    look.setForeground(theme.colour("draft"))
    mark.cursor, mark.format = found, look
    return mark
