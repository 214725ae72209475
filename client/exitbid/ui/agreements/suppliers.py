"""The design of 2013 from a supplier's side: its share, its credit cover, and others' defaults."""

from collections.abc import Callable

from exitbid.ui.agreements.fields import MONTH, MW, SUM, TEXT, YEAR, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.lists import Editor, Rows
from exitbid.ui.agreements.page import Job, Page, wanted
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import STRETCH, heading, hint, row
from exitbid_engine.agreements.design2013.parameters import LABEL
from exitbid_engine.agreements.design2013.suppliers import (
    Supplier,
    SupplierMarket,
    mutualise_default,
    recover_penalty,
    supplier_bill,
)
from exitbid_engine.agreements.working import Section

_EXAMPLE = SupplierMarket(
    2023,
    100_000_000_000,
    500_000_000,
    200_000_000,
    (Supplier("Mine", 5_000_000), Supplier("Rival", 15_000_000), Supplier("The rest", 30_000_000)),
)
More = Callable[[], list[Section]]


class SuppliersPage(Page):
    """The page that shows a supplier's share of the costs, under the 2013 design."""

    title = "Suppliers"
    intro = f"{LABEL}. The first supplier’s share of the cost. The figures start as an example."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.year = Typed("Delivery Year", YEAR, _EXAMPLE.delivery_year)
        self.payments = Typed("Capacity payments, £", SUM, _EXAMPLE.payments_pence)
        self.costs = Typed("Settlement costs, £", SUM, _EXAMPLE.settlement_costs_pence)
        self.penalties = Typed("Penalties collected, £", SUM, _EXAMPLE.penalties_pence)
        self.suppliers = Rows("Demand at the peak", "a supplier", _supplier, _EXAMPLE.suppliers)
        self.defaulter = Typed("Supplier in default", TEXT, None, "none")
        self.unpaid, self.collateral = Typed("Unpaid, £", SUM), Typed("Its collateral, £", SUM)
        self.penalty, self.month = Typed("Unpaid penalty, £", SUM, None, "none"), Typed("In", MONTH)
        self.lay_out(
            row(self.year, self.payments),
            row(self.costs, self.penalties),
            self.suppliers,
            heading("If a supplier defaults"),
            self.defaulter,
            row(self.unpaid, self.collateral),
            heading("If a provider defaults"),
            row(self.penalty, self.month),
            hint("The provider is the holder of the agreement chosen above."),
            STRETCH,
        )

    def job(self) -> Job:
        sums = self.payments.value(), self.costs.value(), self.penalties.value()
        market = SupplierMarket(self.year.value(), *sums, self.suppliers.value())
        if not market.suppliers:
            raise wanted("Add the suppliers, with yours first.")
        weights, name = self.records.basis().weights, market.suppliers[0].name
        others = self._supplier_default(market), self._provider_default(market)

        def calculate() -> Calculation:
            bill = supplier_bill(market, name, weights)
            defaults = [section for more in others for section in more()]
            headlines = bill.annual, bill.credit_cover, bill.returned_penalties
            return Calculation(
                f"{name} ({LABEL})", [*defaults, Section(name, bill.figures)], headlines
            )

        return calculate

    def _supplier_default(self, market: SupplierMarket) -> More:
        if (name := self.defaulter.optional()) is None:
            return list
        sums = self.unpaid.value(), self.collateral.value()
        return lambda: [Section(f"If {name} defaults", mutualise_default(market, name, *sums))]

    def _provider_default(self, market: SupplierMarket) -> More:
        if (unpaid_pence := self.penalty.optional()) is None:
            return list
        holding, basis, month = self.holding(), self.records.basis(), self.month.value()

        def sections() -> list[Section]:
            year = holding.divided(basis).kept.year_of(month)
            title = f"If {holding.agreement.cmu_id} leaves a penalty unpaid"
            return [Section(title, recover_penalty(market, year, month, unpaid_pence))]

        return sections


def _supplier(item: Supplier | None) -> Editor[Supplier]:
    name = Typed("Supplier", TEXT, item.name if item else None)
    forecast = Typed("Forecast MW", MW, item.forecast_peak_kw if item else None)
    metered = Typed("Metered MW", MW, None, "later")
    inputs = name, forecast, metered
    return inputs, lambda: Supplier(name.value(), forecast.value(), metered.optional())
