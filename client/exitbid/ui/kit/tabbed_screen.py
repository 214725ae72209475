"""The frame that the auction, desk, following and plan screens share."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QTabWidget, QWidget

from exitbid.ui.kit.charts import Chart
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.widgets import OneLine, action, column, label, row

_TICK_MS = 200
_NUMBERED_TABS = 9


class Footer(QFrame):
    """The bar under the tabs: a summary in bold, a quieter note, and buttons."""

    def __init__(self, *buttons: QWidget) -> None:
        super().__init__()
        self.setProperty("kind", "footer")
        self.summary, self.note = label(bold=True), OneLine("", "muted")
        self._row = row(self.summary, 6, self.note, *buttons)
        self._row.setStretchFactor(self.note, 1)
        self._row.setContentsMargins(18, 8, 16, 8)
        self.setLayout(self._row)

    def add(self, *buttons: QWidget) -> None:
        for each in buttons:
            self._row.addWidget(each)


class TabbedScreen(Screen):
    """A banner, tabs that Ctrl+1 to Ctrl+9 choose, a footer and, if it keeps time, a timer."""

    def __init__(self) -> None:
        super().__init__()
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName("Tabs")
        self._timer = QTimer(self, interval=_TICK_MS)
        for place in range(_NUMBERED_TABS):
            self.addAction(action(self, "", partial(self._choose_tab, place), f"Ctrl+{place + 1}"))

    def lay_out(self, *above_tabs: QWidget, banner: QWidget, footer: Footer) -> None:
        self.body = column(*above_tabs, self.tabs, gap=6)
        self.body.setContentsMargins(16, 10, 16, 10)
        self.body.setStretchFactor(self.tabs, 1)
        self.setLayout(column(banner, self.body, footer, gap=0))

    def add_tab(self, tab: QWidget, title: str, before: QWidget | None = None) -> None:
        self.tabs.insertTab(self.tabs.indexOf(before) if before else -1, tab, title)

    def add_tabs(self, tabs: Mapping[str, QWidget]) -> None:
        for title, tab in tabs.items():
            self.add_tab(tab, title)

    def retitle_tab(self, tab: QWidget, title: str) -> None:
        self.tabs.setTabText(self.tabs.indexOf(tab), title)

    def focus_tab(self, tab: QWidget) -> None:
        self.tabs.setCurrentWidget(tab)
        tab.setFocus()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        """A button around the tabs that is spent hands the focus back to the tab in view."""
        spent, tab = self.window().focusWidget(), self.tabs.currentWidget()
        is_around = spent and tab and self.isVisible() and not self.tabs.isAncestorOf(spent)
        if is_around and not (spent.isEnabled() and spent.isVisible()):
            tab.setFocus()
            if self.window().focusWidget() is not spent:
                return True
        return super().focusNextPrevChild(forwards)

    def start_ticking(self, tick: Callable[[], object]) -> None:
        """Calls `tick` five times a second, until the screen is left."""
        self._timer.timeout.connect(tick)
        self._timer.start()

    def leave(self) -> None:
        self._timer.stop()

    def is_settled(self) -> bool:
        return not any(chart.is_loading for chart in self.findChildren(Chart))

    def _choose_tab(self, place: int) -> None:
        if tab := self.tabs.widget(place):
            self.focus_tab(tab)
