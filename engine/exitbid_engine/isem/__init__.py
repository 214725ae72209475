"""The Irish sealed-bid auction. Prices are per MW per year, and quantities are whole kW."""
