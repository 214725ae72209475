"""The auction rules: pure functions of their arguments, in whole pence and whole kW."""
