"""`python -m exitbid.market.refit` rewrites the `history` market's parameters and its record."""

from exitbid.market.backtest import backtest
from exitbid.market.history import parameters, record
from exitbid.market.history.evidence import held_auctions
from exitbid.market.history.fit import fit


def main() -> None:
    fitted = parameters.history_toml(fit(held_auctions()))
    parameters.SHIPPED.write_text(fitted, "utf-8", newline="\n")
    found = backtest().history
    record.SHIPPED.write_text(record.record_toml(found), "utf-8", newline="\n")
    print(f"The range {found.sentence}. Its mean score is {found.mean_score:.1f}.")


if __name__ == "__main__":
    main()
