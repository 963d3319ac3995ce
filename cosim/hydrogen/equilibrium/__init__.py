"""A plan's sizes and the market's prices, found together so that the prices pay for the plants."""
