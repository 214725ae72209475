from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QGraphicsTextItem, QGraphicsView

from exitbid.ui.kit.charts import Chart
from exitbid.ui.tables import copy_selection
from tests.builders import maker
from tests.rehearsal import one_rival
from tests.ui.user import check_usable, rendered

MARKUP = "<b>A</b> &amp; <img src=x>"
TOOLTIP = Qt.ItemDataRole.ToolTipRole


def test_markup_in_names_stays_text_in_labels_and_tooltips(user):
    mine = (maker(MARKUP, 1000, name=MARKUP), maker("=1+1"))
    screen = user.rehearse(one_rival.scenario(mine, company=MARKUP))
    assert MARKUP in screen.banner.title.text()
    assert rendered(user.table.model().index(0, 0).data(TOOLTIP)).startswith(MARKUP)
    assert rendered(screen.bids.panel.explanation.toolTip()).startswith(MARKUP)
    check_usable(user.shell)

    user.enter(MARKUP, "99")
    review = user.review()
    assert f"will NOT be sent: {MARKUP}" in user.reads(review)
    check_usable(review)
    review.reject()

    user.bid(MARKUP, "30")
    user.choose("Run to the end")
    user.wait(lambda: screen.position.view.result)
    table = screen.results.table
    assert rendered(table.model().index(0, 0).data(TOOLTIP)) == MARKUP
    table.selectRow(1)
    copy_selection(table)
    assert QApplication.clipboard().text().startswith("'=1+1\t")


def test_markup_stays_text_in_a_chart(user, qtbot):
    chart = Chart("A chart")
    qtbot.addWidget(chart)
    chart.show_drawing(lambda canvas: canvas.text(0, 0, MARKUP, "plain"))
    chart.show()
    user.wait(lambda: not chart.is_loading)
    items = chart.findChild(QGraphicsView).scene().items()
    assert MARKUP in [each.toPlainText() for each in items if isinstance(each, QGraphicsTextItem)]
