"""Finds the widgets of an auction's format. Nothing else in the window asks which it is."""

from exitbid.ui.formats.bundle import FormatWidgets
from exitbid_engine.gb.design2013.format import DESIGN_2013
from exitbid_engine.gb.format import GB
from exitbid_engine.isem.format import ISEM
from exitbid_host.protocol.formats import format_of


def widgets_of(auction: object) -> FormatWidgets:
    """A format's widgets are imported only when an auction of it is opened."""
    rules = format_of(auction)
    if rules is GB:
        from exitbid.ui.formats.gb.widgets import WIDGETS
    elif rules is DESIGN_2013:
        from exitbid.ui.formats.design2013.widgets import WIDGETS
    elif rules is ISEM:
        from exitbid.ui.formats.isem.widgets import WIDGETS
    else:
        raise LookupError(f"No widgets are registered for {type(rules).__name__}.")
    return WIDGETS
