"""What the studies share: settings, results, plots and risk."""
