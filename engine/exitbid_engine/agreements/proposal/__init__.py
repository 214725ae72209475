"""The design that DECC proposed in 2013. It is an alternative, not the rules in force."""
