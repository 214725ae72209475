"""The small parts that every screen is made of. Text in them is always plain."""

from collections.abc import Callable, Iterable, Sequence
from html import escape

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QFocusEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTextLayout,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyledItemDelegate,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from exitbid.ui.kit import theme

STRETCH = None
Part = QWidget | QLayout | int | None
"""In a row or column, a number is a gap and `STRETCH` takes the spare room."""

GAP = 10

_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignTop
_RETURNS = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
"""The focus comes back to a figure that may be half typed."""


def label(
    text: str = "",
    tone: str = "plain",
    scale: float = 1.0,
    *,
    bold: bool = False,
    wrap: bool = False,
) -> QLabel:
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("tone", tone)
    made.setFont(theme.font(scale, bold=bold))
    made.setWordWrap(wrap)
    return made


def heading(text: str) -> QLabel:
    return label(text, bold=True)


def hint(text: str = "") -> QLabel:
    return label(text, "muted", wrap=True)


def set_tone(widget: QWidget, tone: str) -> None:
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_or_hide(target: QLabel, text: str, tone: str | None = None) -> None:
    """Sets a label, and hides it while it has nothing to say."""
    target.setText(text)
    target.setVisible(bool(text))
    if tone:
        set_tone(target, tone)


def tip(text: str) -> str:
    """A tooltip that shows its text as written; Qt would read markup in it."""
    return f"<qt>{escape(text)}</qt>".replace("\n", "<br>") if text else ""


def menu_text(text: str) -> str:
    """A user's own text for a menu or a button, where Qt would take & for a shortcut."""
    return text.replace("&", "&&")


class OneLine(QLabel):
    """A label that shortens its text to fit, and never widens the window."""

    def __init__(self, text: str = "", tone: str = "plain") -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, area.width()
        )
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()), shown)


class TwoLines(QLabel):
    """A label that wraps once and shortens the rest, and never resizes what it is in."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def fits(self, width: int) -> bool:
        return self.fontMetrics().horizontalAdvance(self._lines(width)[-1]) <= width

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        *first, last = self._lines(area.width())
        last = self.fontMetrics().elidedText(last, Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()), "\n".join([*first, last]))

    def _lines(self, width: int) -> list[str]:
        text = " ".join(self.text().split())
        layout = QTextLayout(text, self.font())
        layout.beginLayout()
        line = layout.createLine()
        line.setLineWidth(width)
        layout.endLayout()
        # Qt counts in UTF-16 units.
        first = text.encode("utf-16-le")[: 2 * line.textLength()].decode("utf-16-le")
        return [text] if first == text else [first.rstrip(), text[len(first) :]]


class Commentary(QLabel):
    """Two lines on a card, which change at every key. A label would lay the window out again."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setFont(theme.font(theme.SMALL))
        self.setFixedHeight(2 * self.fontMetrics().height())
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._said = ("", "muted")

    def text(self) -> str:
        return self._said[0]

    def show_text(self, text: str, tone: str) -> None:
        if (text, tone) != self._said:
            self._said = (text, tone)
            self.setAccessibleName(text)
            self.setToolTip(tip(text))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        text, tone = self._said
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("card"))
            painter.setPen(theme.colour(tone))
            painter.drawText(self.rect(), _WRAPPED, text)


def button(text: str, clicked: Callable[[], object] | None = None, kind: str = "") -> QPushButton:
    """`kind` is "primary", "link" or nothing. Enter presses no button unless it is made default."""
    made = QPushButton(text)
    made.setProperty("kind", kind)
    made.setAutoDefault(False)
    made.setFont(theme.font(bold=kind == "primary"))
    if clicked:
        made.clicked.connect(lambda: clicked())
    return made


def default_button(text: str, clicked: Callable[[], object]) -> QPushButton:
    """A dialog's primary button, which Enter presses."""
    made = button(text, clicked, "primary")
    made.setDefault(True)
    return made


def every(interval_ms: int, parent: QObject, call: Callable[[], object]) -> QTimer:
    """A timer that is already running, and ends with its parent."""
    made = QTimer(parent, interval=interval_ms)
    made.timeout.connect(call)
    made.start()
    return made


def press_on_enter(page: QWidget) -> None:
    """Enter presses whichever button has the focus. Only for pages on which nothing is sent."""
    for each in page.findChildren(QPushButton):
        each.setAutoDefault(True)


def action(
    parent: QObject,
    text: str,
    triggered: Callable[[], object],
    *shortcuts: str | QKeySequence.StandardKey,
) -> QAction:
    made = QAction(text, parent)
    made.triggered.connect(lambda: triggered())
    made.setShortcuts(
        [
            keys
            for shortcut in shortcuts
            for keys in (
                [QKeySequence(shortcut)]
                if isinstance(shortcut, str)
                else QKeySequence.keyBindings(shortcut)
            )
        ]
    )
    return made


def action_button(source: QAction, kind: str = "") -> QPushButton:
    """A button that says and does what a menu's action does."""
    made = button("", source.trigger, kind)

    def follow() -> None:
        made.setText(source.text().replace("&", ""))
        made.setEnabled(source.isEnabled())
        made.setToolTip(source.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
        if made.parent() or not source.isVisible():
            made.setVisible(source.isVisible())

    follow()
    source.changed.connect(follow)
    return made


class OnlyWhileShown(QObject):
    """Enables some actions, and so their shortcuts, only while a widget is in view.

    It keeps a shortcut from changing a bid that the user cannot see.
    """

    def __init__(self, widget: QWidget, actions: Sequence[QAction | None]) -> None:
        super().__init__(widget)
        self._actions = actions
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide):
            for action in filter(None, self._actions):
                action.setEnabled(event.type() == QEvent.Type.Show)
        return False


def text_field(name: str, placeholder: str = "") -> QLineEdit:
    made = QLineEdit()
    made.setAccessibleName(name)
    made.setPlaceholderText(placeholder)
    return made


class FigureField(QLineEdit):
    """A field for one figure.

    Typing replaces its figure, however the cursor arrives: 4 over 3 must not make 34.
    """

    def __init__(self, name: str, width: int, placeholder: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.setFixedWidth(width)
        self._is_arriving = False
        self.returnPressed.connect(self.selectAll)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._is_arriving = event.reason() == Qt.FocusReason.MouseFocusReason
        if event.reason() not in _RETURNS:
            self.selectAll()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # The first click selects the figure, and a second places the caret.
        if not self._is_arriving:
            super().mousePressEvent(event)
        self._is_arriving = False


def search_field(name: str) -> QLineEdit:
    made = text_field(name, name)
    made.setClearButtonEnabled(True)
    for clear in made.findChildren(QToolButton):
        clear.setAccessibleName("Clear the search")
    return made


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling past a closed list must not change what it says.
        event.ignore()


def choice(name: str, options: Iterable[tuple[str, object]] = ()) -> QComboBox:
    """Each option is its text and its value."""
    made = _Choice()
    made.setItemDelegate(QStyledItemDelegate(made))  # Qt's own ignores the style sheet's padding.
    made.setAccessibleName(name)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(12)
    for text, value in options:
        made.addItem(text, value)
    return made


def row(*parts: Part, gap: int = GAP, margin: int = 0) -> QHBoxLayout:
    made = QHBoxLayout()
    _fill(made, parts, gap, margin)
    return made


def column(*parts: Part, gap: int = GAP, margin: int = 0) -> QVBoxLayout:
    made = QVBoxLayout()
    _fill(made, parts, gap, margin)
    return made


def frame(kind: str, layout: QLayout) -> QFrame:
    made = QFrame()
    made.setProperty("kind", kind)
    made.setLayout(layout)
    return made


def card(*parts: Part, gap: int = GAP, margin: int = 14) -> QFrame:
    return frame("card", column(*parts, gap=gap, margin=margin))


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def scrolling(layout: QLayout) -> QScrollArea:
    content = panel(layout)
    content.setObjectName("content")
    made = QScrollArea()
    made.setWidgetResizable(True)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setWidget(content)
    return made


def empty_state(title: str, text: str) -> QFrame:
    """What stands in for a tab's content until there is some."""
    lines = (label(title, scale=theme.LARGE, bold=True), hint(text))
    for line in lines:
        line.setAlignment(Qt.AlignmentFlag.AlignCenter)
    # A line as wide as the window is hard to read.
    middle = row(STRETCH, column(*lines), STRETCH, gap=0)
    for place, share in enumerate((1, 3, 1)):
        middle.setStretch(place, share)
    return card(STRETCH, middle, STRETCH)


class Headline(QWidget):
    """A large figure, with what it is above and its unit below."""

    def __init__(self, scale: float = theme.HUGE) -> None:
        super().__init__()
        self.caption, self.figure, self.note = OneLine("", "muted"), label(), OneLine("", "muted")
        self.caption.setFont(theme.font(theme.SMALL))
        self.note.setFont(theme.font(theme.SMALL))
        self.figure.setFont(theme.figure_font(scale, bold=True))
        self.setLayout(column(self.caption, self.figure, self.note, gap=0))

    def set(self, caption: str, figure: str, note: str = "", tone: str = "plain") -> None:
        self.caption.setText(caption)
        self.figure.setText(figure)
        self.note.setText(note)
        set_tone(self.figure, tone)
        self.setAccessibleName(f"{caption} {figure} {note}")


def _fill(layout: QBoxLayout, parts: Iterable[Part], gap: int, margin: int) -> None:
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, int):
            layout.addSpacing(part)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
