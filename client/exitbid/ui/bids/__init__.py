"""The table of CMUs and prices, and the dialogs that change or send them."""
