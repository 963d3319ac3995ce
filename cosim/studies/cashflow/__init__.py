"""A plan as an investment: its cash flows year by year, and what they are worth."""
