"""The power market: loads or bids in, prices out."""
