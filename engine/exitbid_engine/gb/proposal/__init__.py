"""The design of June 2013: a proposal, not the rules in force. Numbers are its paragraphs."""
