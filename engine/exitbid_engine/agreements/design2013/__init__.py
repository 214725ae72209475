"""Agreements under the 2013 design: its penalties, milestones and charges on suppliers."""
