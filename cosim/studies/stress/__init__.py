"""One run's plan, kept as built and operated under other weather and demand."""
